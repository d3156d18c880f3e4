//! Hands the changes of a dump, whatever its format, to the sampler of each scope that fits.

use hashbrown::HashMap;
use stuckat_netlist::Logic;

use super::choice::Candidate;
use super::levels::{Alphabet, Role};
use super::sampler::Sampler;

/// A column that a variable feeds.
pub(super) struct Feed {
    sampler: usize,
    column: usize,
    role: Role,
    /// Counted from the right.
    bit: usize,
}

/// What each variable feeds, by its code.
pub(super) type Taps<'a> = HashMap<&'a [u8], Vec<Feed>>;

/// Each candidate has the sampler at its own place.
pub(super) fn taps<'a>(candidates: &[Candidate<'a>], roles: &[Role]) -> Taps<'a> {
    let mut taps = Taps::new();
    for (sampler, candidate) in candidates.iter().enumerate() {
        for (column, tap) in candidate.taps().enumerate() {
            let Some((code, bit)) = tap else { continue };
            taps.entry(code.as_bytes()).or_default().push(Feed { sampler, column, role: roles[column], bit });
        }
    }
    taps
}

pub(super) struct Playback<'a> {
    pub samplers: Vec<Sampler<'a>>,
    pub now: u64,
    /// Whether any variable has changed at the present time.
    has_changed: bool,
    /// Whether some value was a port's state, which says who drives it.
    pub is_extended: bool,
}

impl<'a> Playback<'a> {
    pub fn new(samplers: Vec<Sampler<'a>>) -> Self {
        Self { samplers, now: 0, has_changed: false, is_extended: false }
    }

    /// Moves to that time, if it is a later one.
    pub fn move_to(&mut self, time: u64) -> Result<(), String> {
        if time > self.now {
            self.now = time;
            self.end_changes()?;
        }
        Ok(())
    }

    /// Lets the changes so far take effect.
    pub fn end_changes(&mut self) -> Result<(), String> {
        let has_changed = std::mem::take(&mut self.has_changed);
        self.samplers.iter_mut().try_for_each(|sampler| sampler.advance(self.now, has_changed))
    }

    /// Gives a variable a value. One that feeds nothing may have any.
    #[inline]
    pub fn change(&mut self, feeds: &[Feed], digits: &[u8], alphabet: &Alphabet) -> Result<(), &'static str> {
        self.has_changed = true;
        if feeds.is_empty() {
            return Ok(());
        }
        if digits.is_empty() || !digits.iter().all(|&digit| alphabet.has(digit)) {
            return Err(alphabet.complaint);
        }
        // Digits that are left out are 0, or else the x or the z that they come before.
        let padding = if alphabet.level(digits[0], Role::Input) == Logic::X { digits[0] } else { b'0' };
        for &Feed { sampler, column, role, bit } in feeds {
            let digit = digits.get(digits.len().wrapping_sub(bit + 1)).copied();
            let digit = digit.or(alphabet.is_padded.then_some(padding)).ok_or(alphabet.complaint)?;
            self.samplers[sampler].values[column] = alphabet.level(digit, role);
        }
        self.is_extended |= !alphabet.is_padded;
        // Only VHDL has U for a net, whichever simulator wrote the file.
        if padding.eq_ignore_ascii_case(&b'u') {
            self.samplers.iter_mut().for_each(|sampler| sampler.has_edges_from_x = false);
        }
        Ok(())
    }

    /// Recording is switched off.
    pub fn pause(&mut self) {
        self.samplers.iter_mut().for_each(|sampler| sampler.is_paused = true);
    }

    /// Recording is switched on.
    pub fn resume(&mut self) -> Result<(), String> {
        self.samplers.iter_mut().try_for_each(Sampler::resume)
    }
}
