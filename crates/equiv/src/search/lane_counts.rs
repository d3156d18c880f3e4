use stuckat_core::Simd;
use stuckat_kernel::simd::{Lanes, transpose, with_simd};

/// A count in each lane, kept as carry-save binary digits so that an addition takes about one full adder.
#[derive(Clone, Debug, Default)]
pub(crate) struct LaneCounts {
    /// For each power of two, a digit and perhaps a second that waits for a third.
    digits: Vec<(Lanes, Option<Lanes>)>,
}

impl LaneCounts {
    /// Adds 1 in these lanes.
    #[inline(always)]
    pub(crate) fn add(&mut self, lanes: Lanes) {
        self.add_power(0, lanes);
    }

    /// Adds that power of two in these lanes. The powers below it must have their digits.
    #[inline(always)]
    fn add_power(&mut self, power: usize, mut lanes: Lanes) {
        if lanes.is_empty() {
            return;
        }
        for (digit, waiting) in &mut self.digits[power..] {
            let Some(second) = waiting.take() else { return *waiting = Some(lanes) };
            let half = *digit ^ second;
            (*digit, lanes) = (half ^ lanes, (*digit & second) | (half & lanes));
        }
        self.digits.push((lanes, None));
    }

    /// Adds the other's count in each lane.
    pub(super) fn merge(&mut self, other: &Self) {
        self.digits.resize(self.digits.len().max(other.digits.len()), (Lanes::NONE, None));
        for (power, &(digit, waiting)) in other.digits.iter().enumerate() {
            self.add_power(power, digit);
            self.add_power(power, waiting.unwrap_or_default());
        }
    }

    /// Every count at once. That of lane `l` is part `l / 64` of row `l % 64`.
    pub(super) fn transposed(&self, simd: Simd) -> [Lanes; 64] {
        let (mut rows, mut carry) = ([Lanes::NONE; 64], Lanes::NONE);
        for (row, &(digit, waiting)) in rows.iter_mut().zip(&self.digits) {
            let second = waiting.unwrap_or_default();
            let half = digit ^ second;
            (*row, carry) = (half ^ carry, (digit & second) | (half & carry));
        }
        rows[self.digits.len()] = carry;
        with_simd(
            simd,
            #[inline(always)]
            || transpose(&mut rows),
        );
        rows
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    pub(crate) fn count(&self, lane: usize) -> u64 {
        let bit = |lanes: &Lanes| u64::from(lanes.get(lane));
        self.digits
            .iter()
            .rev()
            .fold(0, |count, (digit, waiting)| 2 * count + bit(digit) + waiting.as_ref().map_or(0, bit))
    }
}
