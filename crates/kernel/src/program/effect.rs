//! What a fault does to its node. [`Effect::stuck`] says it, and every engine and screen derives its code from that.

/// One of the three lines of a two-input AND.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Terminal {
    /// The first input.
    PinA,
    /// The second input.
    PinB,
    /// The output.
    #[default]
    Output,
}

/// A stuck-at fault of an AND. A pin stuck at 0 is equivalent to the output stuck at 0, so four cases are enough.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// The output is stuck at 0.
    Zero,
    /// The output is stuck at 1.
    One,
    /// The first input is stuck at 1.
    PinAOne,
    /// The second input is stuck at 1.
    PinBOne,
}

impl Effect {
    /// Every effect, each at the index `effect as usize`.
    pub const ALL: [Self; 4] = [Self::Zero, Self::One, Self::PinAOne, Self::PinBOne];

    /// The line that is stuck, and its value.
    #[inline(always)]
    pub const fn stuck(self) -> (Terminal, bool) {
        match self {
            Self::Zero => (Terminal::Output, false),
            Self::One => (Terminal::Output, true),
            Self::PinAOne => (Terminal::PinA, true),
            Self::PinBOne => (Terminal::PinB, true),
        }
    }

    /// The effect of a line that is stuck at that value.
    #[inline]
    pub(super) fn of(terminal: Terminal, stuck_at: bool) -> Self {
        let wanted = (if stuck_at { terminal } else { Terminal::Output }, stuck_at);
        Self::ALL.into_iter().find(|effect| effect.stuck() == wanted).expect("every case is listed")
    }

    /// The output of the faulty AND, for 64 pairs of inputs at once.
    #[inline(always)]
    pub fn evaluate(mut self, a: u64, b: u64) -> u64 {
        self.faulty_and(a, b)
    }
}

/// A fault in the compiled circuit. Faults with the same site are equivalent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    pub(crate) node: u32,
    pub(crate) effect: Effect,
    pub(crate) is_in_waves: bool,
}

impl Site {
    /// The site of a fault that only begins in another state: the constant 0, stuck at 0.
    pub const NOWHERE: Self = Self { node: 0, effect: Effect::Zero, is_in_waves: false };

    /// Whether it is [nowhere](Self::NOWHERE), in either kind of program. Two such faults are not equivalent.
    #[inline(always)]
    pub fn is_nowhere(self) -> bool {
        self.node == 0
    }

    /// The node that it sits on.
    #[inline(always)]
    pub fn node(self) -> usize {
        self.node as usize
    }

    /// Whether the node is one of a [`WaveProgram`](crate::engines::WaveProgram), and not of the run's program.
    #[inline(always)]
    pub fn is_in_waves(self) -> bool {
        self.is_in_waves
    }

    /// What it does there.
    #[inline(always)]
    pub fn effect(self) -> Effect {
        self.effect
    }
}

/// Evaluates an AND that has faults, on values of any kind: words, single bits, or the operands of compiled code.
pub trait Injector {
    /// A signal, in all the circuits that are simulated side by side.
    type Value;

    /// The fault-free AND.
    fn and(&mut self, a: Self::Value, b: Self::Value) -> Self::Value;

    /// Holds the value at `level` in those circuits that have a fault with this effect.
    fn force(&mut self, value: Self::Value, effect: Effect, level: bool) -> Self::Value;

    /// The AND with its faults.
    #[inline(always)]
    fn faulty_and(&mut self, a: Self::Value, b: Self::Value) -> Self::Value {
        let a = inject(self, Terminal::PinA, a);
        let b = inject(self, Terminal::PinB, b);
        let output = self.and(a, b);
        inject(self, Terminal::Output, output)
    }
}

#[inline(always)]
fn inject<I: Injector + ?Sized>(injector: &mut I, terminal: Terminal, mut value: I::Value) -> I::Value {
    for &effect in &Effect::ALL {
        let (stuck_terminal, level) = effect.stuck();
        if stuck_terminal == terminal {
            value = injector.force(value, effect, level);
        }
    }
    value
}

/// One fault alone.
impl Injector for Effect {
    type Value = u64;

    #[inline(always)]
    fn and(&mut self, a: u64, b: u64) -> u64 {
        a & b
    }

    #[inline(always)]
    fn force(&mut self, value: u64, effect: Effect, level: bool) -> u64 {
        if effect == *self { u64::from(level).wrapping_neg() } else { value }
    }
}
