//! The values of Yosys's JSON that serde cannot derive.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use serde::de::{Error, MapAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer};
use stuckat_design::{Bit, ONE, OPEN, UNKNOWN, ZERO};
use stuckat_netlist::Logic;

/// A string, which is borrowed from the file unless it has escapes.
#[derive(Deserialize)]
pub(crate) struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

impl Text<'_> {
    /// Yosys keeps the backslash of an escaped name that begins with a digit or a dollar.
    pub fn name(&self) -> &str {
        self.0.strip_prefix('\\').unwrap_or(&self.0)
    }
}

/// An object's entries, in the order of the file.
pub(crate) struct Entries<'a, T>(pub Vec<(Text<'a>, T)>);

impl<T> Entries<'_, T> {
    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> {
        self.0.iter().map(|(key, value)| (key.name(), value))
    }

    pub fn get(&self, wanted: &str) -> Option<&T> {
        self.iter().find(|entry| entry.0 == wanted).map(|entry| entry.1)
    }
}

impl<T> Default for Entries<'_, T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de: 'a, 'a, T: Deserialize<'de>> Deserialize<'de> for Entries<'a, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de: 'a, 'a, T: Deserialize<'de>> Visitor<'de> for Entries<'a, T> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(key) = map.next_key::<Text<'a>>()? {
            // A status file has no way to quote a name.
            if key.name().is_empty() || key.name().contains(|symbol: char| symbol == ' ' || symbol.is_control()) {
                return Err(A::Error::invalid_value(Unexpected::Str(&key.0), &"a name without spaces"));
            }
            self.0.push((key, map.next_value()?));
        }
        Ok(self)
    }
}

/// One bit of a connection.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Signal {
    Net(u64),
    Constant(Bit),
}

/// The value of a parameter or an attribute: a string, or bits from the highest. A number stands for its 32 bits.
pub(crate) struct Constant<'a>(pub Cow<'a, str>);

impl Constant<'_> {
    pub fn is_set(&self) -> bool {
        self.0.contains('1')
    }

    /// Its lowest so many bits, from the lowest, if it has them.
    pub fn bits(&self, count: usize) -> Option<Vec<Logic>> {
        self.part(0, count)
    }

    /// The same from that bit on.
    pub fn part(&self, first: usize, count: usize) -> Option<Vec<Logic>> {
        let end = self.0.len().checked_sub(first)?;
        let digits = &self.0.as_bytes()[end.checked_sub(count)?..end];
        let value = |&digit: &u8| if digit == b'z' { Some(Logic::X) } else { Logic::from_char(digit.into()) };
        digits.iter().rev().map(value).collect()
    }

    pub fn number(&self) -> Option<u32> {
        u32::from_str_radix(&self.0, 2).ok()
    }
}

struct Scalar<T>(PhantomData<T>);

impl<'de> Deserialize<'de> for Signal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Scalar::<Self>(PhantomData))
    }
}

impl Visitor<'_> for Scalar<Signal> {
    type Value = Signal;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"a net's number, or "0", "1", "x" or "z""#)
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Signal, E> {
        Ok(Signal::Net(number))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Signal, E> {
        let constant = [("0", ZERO), ("1", ONE), ("x", UNKNOWN), ("z", OPEN)].into_iter().find(|it| it.0 == text);
        constant.map(|it| Signal::Constant(it.1)).ok_or_else(|| E::invalid_value(Unexpected::Str(text), &self))
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for Constant<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Scalar::<Self>(PhantomData))
    }
}

impl<'de: 'a, 'a> Visitor<'de> for Scalar<Constant<'a>> {
    type Value = Constant<'a>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string or a whole number")
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Self::Value, E> {
        Ok(Constant(format!("{number:032b}").into()))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Self::Value, E> {
        self.visit_u64(i32::try_from(number).map_or(number as u64, |small| (small as u32).into()))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Self::Value, E> {
        Ok(Constant(text.to_owned().into()))
    }

    fn visit_borrowed_str<E: Error>(self, text: &'de str) -> Result<Self::Value, E> {
        Ok(Constant(text.into()))
    }
}
