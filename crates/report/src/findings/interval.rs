//! What a sample says of the list that it was drawn from.

/// The normal distribution holds 95% within so many standard deviations.
const Z: f64 = 1.959_964;

/// How some faults were drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    /// The length of the whole list.
    pub population: usize,
    /// The seed.
    pub seed: u64,
}

impl Sample {
    /// The ends of a 95% interval for the share of the whole list, given `hits` among `drawn`.
    ///
    /// It is Wilson's interval. No fault is drawn twice, so a sample counts for more as it nears the whole list.
    pub fn interval(self, hits: usize, drawn: usize) -> [f64; 2] {
        let (share, left) = (hits as f64 / drawn.max(1) as f64, (self.population - drawn) as f64);
        let pull = Z * Z * left / (drawn.max(1) as f64 * (self.population.max(2) - 1) as f64);
        let margin = (pull * share * (1.0 - share) + pull * pull / 4.0).sqrt();
        let [low, high] = [-margin, margin].map(|margin| (share + pull / 2.0 + margin) / (1.0 + pull));
        // Rounding must not put a share of 0 or 1 outside its own interval.
        [low.clamp(0.0, share), high.clamp(share, 1.0)]
    }
}

#[cfg(test)]
mod tests {
    use super::Sample;

    #[test]
    fn the_interval_is_wilsons_and_closes_on_the_whole_list() {
        let [low, high] = Sample { population: 1 << 40, seed: 0 }.interval(81, 263);
        assert!((low - 0.2553).abs() < 1e-4 && (high - 0.3662).abs() < 1e-4, "{low} to {high}");
        assert_eq!(Sample { population: 40, seed: 0 }.interval(10, 40), [0.25; 2]);
        assert_eq!(Sample { population: 4000, seed: 0 }.interval(1000, 1000)[1], 1.0);
    }
}
