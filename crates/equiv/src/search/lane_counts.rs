use stuckat_kernel::simd::Lanes;

/// A count in each lane, kept as carry-save binary digits so that an addition takes about one full adder.
#[derive(Debug, Default)]
pub(crate) struct LaneCounts {
    /// For each power of two, a digit and perhaps a second that waits for a third.
    digits: Vec<(Lanes, Option<Lanes>)>,
}

impl LaneCounts {
    /// Adds 1 in these lanes.
    #[inline]
    pub(crate) fn add(&mut self, mut lanes: Lanes) {
        if lanes.is_empty() {
            return;
        }
        for (digit, waiting) in &mut self.digits {
            let Some(second) = waiting.take() else { return *waiting = Some(lanes) };
            let half = *digit ^ second;
            (*digit, lanes) = (half ^ lanes, (*digit & second) | (half & lanes));
        }
        self.digits.push((lanes, None));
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
