//! Random logic that a test can get through.
//!
//! Gates picked blindly soon give nets that are almost constant, and faults that nothing detects. So each net carries
//! its values under 128 random patterns, and a gate is kept only if it switches and each of its pins matters.

use stuckat_netlist::{Driver, NetId};

use crate::random_builder::RandomBuilder;

/// The pin counts to draw from, in about the proportions of synthesized logic.
const PIN_COUNTS: [usize; 16] = [1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 4];
const XOR_SHARE: f64 = 0.03;
const ATTEMPTS: usize = 12;
/// Out of the 128 patterns, how often a gate must take its rarer value, and how often each pin must decide it.
const FEWEST_SWITCHES: u32 = 16;
const FEWEST_DECISIONS: u32 = 6;
/// The logic widens for this share of its gates, and then narrows to its results.
const WIDENING_SHARE: f64 = 0.25;

#[derive(Clone, Copy)]
struct Signal {
    net: NetId,
    values: u128,
}

/// One module's combinational gates.
pub(crate) struct Cloud {
    /// Nets that nothing reads yet. Reading each of them in time is what leaves no gate dangling.
    unread: Vec<Signal>,
    /// The other nets, once for each reader, so that a busy net draws still more readers.
    read: Vec<Signal>,
}

impl Cloud {
    pub(crate) fn new(mut sources: Vec<NetId>, builder: &mut RandomBuilder) -> Self {
        sources.sort_unstable();
        sources.dedup();
        let mut values = || u128::from(builder.random.next_u64()) << 64 | u128::from(builder.random.next_u64());
        Self { unread: sources.into_iter().map(|net| Signal { net, values: values() }).collect(), read: Vec::new() }
    }

    /// Adds gates, so that about `results` nets are left unread.
    pub(crate) fn grow(&mut self, gates: usize, results: usize, builder: &mut RandomBuilder) {
        let (first, last) = (self.unread.len() as f64, results as f64);
        let widest = first.max(last) + gates as f64 / 12.0;
        for gate in 1..=gates {
            let done = gate as f64 / gates as f64;
            let width = if done < WIDENING_SHARE {
                first + (widest - first) * done / WIDENING_SHARE
            } else {
                last + (widest - last) * (1.0 - done) / (1.0 - WIDENING_SHARE)
            };
            let surplus = (self.unread.len() + 1).saturating_sub((width + builder.random.unit()) as usize);
            self.add_gate(surplus, builder);
        }
    }

    /// Adds a gate that reads up to `surplus` unread nets.
    fn add_gate(&mut self, surplus: usize, builder: &mut RandomBuilder) {
        let attempt = |_| {
            let pins = self.draw_pins(builder.pick(&PIN_COUNTS), surplus, builder);
            choose_gate(&pins, builder).map(|gate| (pins, gate))
        };
        let (pins, (driver, values)) = (0..ATTEMPTS).find_map(attempt).unwrap_or_else(|| {
            let pins = self.draw_pins(1, surplus, builder);
            let values = !pins[0].values;
            (pins, (Driver::Not, values))
        });
        let nets: Vec<NetId> = pins.iter().map(|pin| pin.net).collect();
        self.unread.retain(|signal| !nets.contains(&signal.net));
        self.unread.push(Signal { net: builder.gate(driver, &nets), values });
        self.read.extend(pins);
    }

    fn draw_pins(&self, count: usize, surplus: usize, builder: &mut RandomBuilder) -> Vec<Signal> {
        let pool = |pin| if pin < surplus || self.read.is_empty() { &self.unread } else { &self.read };
        (0..count).map(|pin| builder.pick(pool(pin))).collect()
    }

    /// A net for a register to load: an unread one, while there are any.
    pub(crate) fn take_result(&mut self, builder: &mut RandomBuilder) -> NetId {
        if self.unread.is_empty() {
            return builder.pick(&self.read).net;
        }
        let signal = self.unread.swap_remove(builder.random.below(self.unread.len()));
        self.read.push(signal);
        signal.net
    }

    pub(crate) fn into_unread(self) -> Vec<NetId> {
        self.unread.iter().map(|signal| signal.net).collect()
    }
}

fn switches(values: u128) -> u32 {
    values.count_ones().min(values.count_zeros())
}

/// A gate on these pins and its values, unless every such gate would be hard to test.
fn choose_gate(pins: &[Signal], builder: &mut RandomBuilder) -> Option<(Driver, u128)> {
    if let [pin] = pins {
        return Some((Driver::Not, !pin.values));
    }
    // An OR is an AND of the inverted pins, inverted.
    let all_but = |skipped: Option<usize>, flip: u128| {
        let others = pins.iter().enumerate().filter(|&(index, _)| Some(index) != skipped);
        others.fold(u128::MAX, |values, (_, pin)| values & (pin.values ^ flip))
    };
    let ([plain, inverted], values) = if pins.len() == 2 && builder.random.chance(XOR_SHARE) {
        ([Driver::Xor, Driver::Xnor], pins[0].values ^ pins[1].values)
    } else {
        let flip = if switches(all_but(None, 0)) >= switches(all_but(None, u128::MAX)) { 0 } else { u128::MAX };
        let decisions = |pin: usize| (all_but(Some(pin), flip) & !(pins[pin].values ^ flip)).count_ones();
        if (0..pins.len()).any(|pin| decisions(pin) < FEWEST_DECISIONS) {
            return None;
        }
        (if flip == 0 { [Driver::And, Driver::Nand] } else { [Driver::Or, Driver::Nor] }, all_but(None, flip) ^ flip)
    };
    let gate = if builder.random.next_bool() { (plain, values) } else { (inverted, !values) };
    (switches(values) >= FEWEST_SWITCHES).then_some(gate)
}
