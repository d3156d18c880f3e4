//! What the block after a signal or a group says of it.

use super::Result;
use super::lexer::Lexer;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Radix {
    /// Waveform characters as they are.
    #[default]
    Characters,
    Hex,
    Decimal,
}

/// Which end of a scan chain a signal is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ScanEnd {
    In,
    Out,
}

/// What a tester does to a pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Drive {
    Down,
    Up,
    Off,
    Unknown,
    /// What it drove last, before it was turned off.
    Prior,
}

impl Drive {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "D" | "ForceDown" => Some(Self::Down),
            "U" | "ForceUp" => Some(Self::Up),
            "Z" | "ForceOff" => Some(Self::Off),
            "N" | "ForceUnknown" => Some(Self::Unknown),
            "P" | "ForcePrior" => Some(Self::Prior),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Attributes {
    pub radix: Radix,
    /// The waveform characters that the values 0, 1 and so on of a number's fields stand for.
    pub alphabet: Vec<u8>,
    /// Whether the spare bits of a hexadecimal number are on its left.
    pub aligns_right: bool,
    pub scan_end: Option<ScanEnd>,
    pub scan_length: Option<usize>,
    pub default_state: Option<Drive>,
    /// Pairs of waveform characters, each with what `\j` makes of it.
    pub joins: Vec<([u8; 2], u8)>,
}

impl Attributes {
    /// Reads a block of attributes, or the `;` that stands for none.
    pub fn read(lexer: &mut Lexer) -> Result<Self> {
        let mut attributes = Self::default();
        if lexer.eat(b';')? {
            return Ok(attributes);
        }
        if !lexer.eat(b'{')? {
            return Err(lexer.expected("`;` or `{`"));
        }
        while let Some(word) = lexer.next_in_block()? {
            match word.keyword() {
                "ScanIn" => attributes.read_scan_end(ScanEnd::In, lexer)?,
                "ScanOut" => attributes.read_scan_end(ScanEnd::Out, lexer)?,
                "Base" => {
                    attributes.radix = choice(lexer, [("Hex", Radix::Hex), ("Dec", Radix::Decimal)])?;
                    attributes.alphabet = lexer.word()?.text.into_bytes();
                    if !attributes.alphabet.iter().all(u8::is_ascii_alphanumeric) {
                        return Err(lexer.error("waveform characters are letters and digits"));
                    }
                }
                "Alignment" => attributes.aligns_right = choice(lexer, [("MSB", false), ("LSB", true)])?,
                "DefaultState" => {
                    let state = lexer.word()?;
                    let drive = Drive::named(&state.text).ok_or_else(|| lexer.unread(&state, "as a DefaultState"))?;
                    attributes.default_state = Some(drive);
                }
                "Termination" => drop(lexer.word()?),
                "WFCMap" => {
                    attributes.read_joins(lexer)?;
                    continue;
                }
                _ => return Err(lexer.unread(&word, "as an attribute of a signal")),
            }
            lexer.expect(b';')?;
        }
        Ok(attributes)
    }

    fn read_scan_end(&mut self, end: ScanEnd, lexer: &mut Lexer) -> Result<()> {
        self.scan_end = Some(end);
        if lexer.peek()? != Some(b';') {
            self.scan_length = Some(lexer.integer()?.try_into().unwrap_or(usize::MAX));
        }
        Ok(())
    }

    fn read_joins(&mut self, lexer: &mut Lexer) -> Result<()> {
        lexer.expect(b'{')?;
        while let Some(from) = lexer.next_in_block()? {
            lexer.expect(b'-')?;
            lexer.expect(b'>')?;
            // The maps of single characters are for `\m`, which is refused where it is used.
            if let (&[first, second], &[joined]) = (from.text.as_bytes(), lexer.word()?.text.as_bytes()) {
                self.joins.push(([first, second], joined));
            }
            lexer.expect(b';')?;
        }
        Ok(())
    }
}

fn choice<T: Copy>(lexer: &mut Lexer, choices: [(&str, T); 2]) -> Result<T> {
    let word = lexer.word()?;
    let chosen = choices.iter().find(|(name, _)| *name == word.text).map(|&(_, value)| value);
    chosen.ok_or_else(|| lexer.error(format!("expected `{}` or `{}`, not {word}", choices[0].0, choices[1].0)))
}
