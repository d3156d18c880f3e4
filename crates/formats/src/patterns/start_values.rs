//! `* state: q=0 r=1`.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use hashbrown::HashMap;
use stuckat_netlist::{Circuit, Logic};

use super::ports::words_keeping;
use crate::error::excerpt;

pub(super) struct StartValues<'a> {
    circuit: &'a Circuit,
    /// The flip-flops' places by name. Most files name none.
    places: OnceCell<HashMap<&'a str, usize>>,
    pub values: BTreeMap<usize, Logic>,
}

impl<'a> StartValues<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        Self { circuit, places: OnceCell::new(), values: BTreeMap::new() }
    }

    fn place(&self, name: &str) -> Option<usize> {
        let names = self.circuit.flip_flops().iter().map(|&net| self.circuit.net_name(net));
        self.places.get_or_init(|| names.zip(0..).collect()).get(name).copied()
    }

    /// Whether the word gives a flip-flop a value.
    pub fn is_pair(&self, word: &str) -> bool {
        start_value(word).is_some_and(|(name, _)| self.place(name).is_some())
    }

    pub fn set(&mut self, pairs: &str) -> Result<(), String> {
        if self.circuit.flip_flops().is_empty() && !pairs.trim().is_empty() {
            return Err(
                "`* state:` has no flip-flop to set: the circuit has none, or full scan made them inputs".to_owned()
            );
        }
        for pair in words_keeping(pairs, |word| self.is_pair(word)) {
            let (name, value) =
                start_value(pair).ok_or_else(|| format!("expected name=0, 1 or x, but found `{}`", excerpt(pair)))?;
            let place = self.place(name).ok_or_else(|| format!("the circuit has no flip-flop `{}`", excerpt(name)))?;
            if self.values.insert(place, value).is_some_and(|earlier| earlier != value) {
                return Err(format!("flip-flop `{name}` is given two start values"));
            }
        }
        Ok(())
    }
}

/// The two sides of `q=1`.
fn start_value(pair: &str) -> Option<(&str, Logic)> {
    let (name, value) = pair.rsplit_once('=')?;
    Some((name, Logic::from_char(value.parse().ok()?)?))
}
