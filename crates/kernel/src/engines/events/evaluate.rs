//! One gate at one vector: its difference, and when a change of the good circuit could next alter that.

#![allow(unsafe_code, reason = "the inner loops index without bounds checks")]

use super::differences::DifferenceWriter;
use super::sites::{GateSites, OUTPUT};
use crate::faults::Signal;
use crate::good::GoodVector;
use crate::program::Literal;
use crate::simd::Word;
use crate::unchecked::Unchecked;

/// A literal's good rails, with the present vector at bit 0.
#[derive(Clone, Copy)]
struct Future {
    one: u64,
    zero: u64,
}

impl Future {
    /// # Safety
    /// The rails must cover the literal.
    #[inline(always)]
    unsafe fn of(literal: Literal, GoodVector { rails, bit }: GoodVector<'_>) -> Self {
        // SAFETY: the caller's promise.
        unsafe { Self { one: rails.at(literal.rail()) >> bit, zero: rails.at((!literal).rail()) >> bit } }
    }

    #[inline(always)]
    fn now<W: Word>(self) -> Signal<W> {
        Signal::fill(self.one, self.zero)
    }

    #[inline(always)]
    fn unknown(self) -> u64 {
        !(self.one | self.zero)
    }

    /// The vectors after which it changes. On one rail, a change to or from X is left out.
    #[inline(always)]
    fn edges<const RAILS: usize>(self) -> u64 {
        if RAILS == 1 { edges(self.one) } else { edges(self.one) | edges(self.zero) }
    }
}

#[inline(always)]
fn edges(rail: u64) -> u64 {
    rail ^ rail >> 1
}

#[inline(always)]
fn only_if(condition: bool, bits: u64) -> u64 {
    bits & u64::from(condition).wrapping_neg()
}

/// What a gate comes to. Bit 0 of a mask is the present vector.
pub(super) struct Evaluation<W> {
    pub(super) difference: Signal<W>,
    /// The vectors after which the difference may change though those of the pins do not.
    pub(super) edges: u64,
    /// The vectors at which a difference meets an X, which one rail cannot follow. It is 0 on two.
    pub(super) meets_unknown: u64,
}

/// The three-valued multiplexer. On one rail, only that for 1 is right.
#[inline(always)]
fn multiplexer<W: Word, const RAILS: usize>(select: Signal<W>, if_zero: Signal<W>, if_one: Signal<W>) -> Signal<W> {
    if RAILS == 2 {
        return select.select(if_zero, if_one);
    }
    let one = if_zero.one.xor(if_one.one).and(select.one).xor(if_zero.one);
    Signal { one, zero: one }
}

/// The same for the good circuit.
#[inline(always)]
fn good_output<W: Word, const RAILS: usize>(select: Future, if_zero: Future, if_one: Future) -> Signal<W> {
    if RAILS == 1 {
        return Signal::fill((if_zero.one ^ if_one.one) & select.one ^ if_zero.one, 0);
    }
    let rail = |if_zero: u64, if_one: u64| select.zero & if_zero | select.one & if_one | if_zero & if_one;
    Signal::fill(rail(if_zero.one, if_one.one), rail(if_zero.zero, if_one.zero))
}

/// One input of a gate.
#[derive(Clone, Copy)]
struct Pin<W> {
    good: Future,
    /// The entry that holds its difference, or 0 if it has none.
    entry: u32,
    flips: Signal<W>,
}

impl<W: Word> Pin<W> {
    /// # Safety
    /// The differences and the good rails must cover the literal.
    #[inline(always)]
    unsafe fn of<const RAILS: usize>(
        literal: Literal,
        differences: &DifferenceWriter<'_>,
        good: GoodVector<'_>,
    ) -> Self {
        // SAFETY: the caller's promise.
        let ((entry, flips), good) = unsafe { (differences.get::<W, RAILS>(literal), Future::of(literal, good)) };
        Self { good, entry, flips }
    }

    #[inline(always)]
    fn faulty(self) -> Signal<W> {
        self.good.now().flip(self.flips)
    }
}

/// # Safety
/// The differences and the good rails must cover the literals.
#[inline(always)]
unsafe fn read_pins<W: Word, const RAILS: usize>(
    [select, if_zero, if_one]: [Literal; 3],
    differences: &DifferenceWriter<'_>,
    good: GoodVector<'_>,
) -> [Pin<W>; 3] {
    // SAFETY: the caller's promise.
    unsafe {
        [
            Pin::of::<RAILS>(select, differences, good),
            Pin::of::<RAILS>(if_zero, differences, good),
            Pin::of::<RAILS>(if_one, differences, good),
        ]
    }
}

/// A gate with no fault.
///
/// # Safety
/// The differences and the good rails must cover the pins.
#[inline(always)]
pub(super) unsafe fn plain_gate<W: Word, const RAILS: usize>(
    pins: [Literal; 3],
    differences: &DifferenceWriter<'_>,
    good: GoodVector<'_>,
) -> Evaluation<W> {
    // SAFETY: the caller's promise.
    let [select, if_zero, if_one] = unsafe { read_pins::<W, RAILS>(pins, differences, good) };
    let (select_differs, data_differ) = (select.entry != 0, if_zero.entry | if_one.entry != 0);

    // The good select chooses which difference passes. The good data matter only where the choice is in doubt.
    if RAILS == 1 {
        let data_disagree = if_zero.good.one ^ if_one.good.one;
        let passed = multiplexer::<W, 1>(select.faulty(), if_zero.flips, if_one.flips);
        let one = passed.one.xor(select.flips.one.and(W::fill(data_disagree)));
        Evaluation {
            difference: Signal { one, zero: one },
            edges: only_if(if_zero.entry != if_one.entry, select.good.edges::<1>())
                | only_if(select_differs, edges(data_disagree)),
            meets_unknown: only_if(data_differ, select.good.unknown())
                | only_if(select_differs, if_zero.good.unknown() | if_one.good.unknown()),
        }
    } else {
        let faulty = select.faulty().select(if_zero.faulty(), if_one.faulty());
        let is_in_doubt = select_differs | data_differ & (select.good.unknown() & 1 == 1);
        Evaluation {
            difference: faulty.flip(good_output::<W, 2>(select.good, if_zero.good, if_one.good)),
            edges: only_if(data_differ, select.good.edges::<2>())
                | only_if(is_in_doubt, if_zero.good.edges::<2>() | if_one.good.edges::<2>()),
            meets_unknown: 0,
        }
    }
}

/// The faults of one gate.
pub(super) struct GateFaults<'a, W> {
    pub(super) sites: &'a GateSites,
    /// The lanes in which they act.
    pub(super) lanes: W,
    /// Whether one of those is excited.
    pub(super) is_seeded: bool,
    /// The literal that has the good value of the select: the gate itself, if it is a source.
    pub(super) good_select: Literal,
}

/// A gate with faults. Once anything differs there, every good pin matters.
///
/// # Safety
/// The differences and the good rails must cover the pins and the good select.
#[inline(always)]
pub(super) unsafe fn faulty_gate<W: Word, const RAILS: usize>(
    pins: [Literal; 3],
    GateFaults { sites, lanes, is_seeded, good_select }: GateFaults<'_, W>,
    differences: &DifferenceWriter<'_>,
    good: GoodVector<'_>,
) -> Evaluation<W> {
    // SAFETY: the caller's promise.
    let ([select, if_zero, if_one], good_select) =
        unsafe { (read_pins::<W, RAILS>(pins, differences, good), Future::of(good_select, good)) };
    let output = multiplexer::<W, RAILS>(
        sites.force(0, lanes, Pin { good: good_select, ..select }.faulty()),
        sites.force(1, lanes, if_zero.faulty()),
        sites.force(2, lanes, if_one.faulty()),
    );
    let is_active = is_seeded | (select.entry | if_zero.entry | if_one.entry != 0);
    let [select, if_zero, if_one] = [good_select, if_zero.good, if_one.good];
    Evaluation {
        difference: sites.force(OUTPUT, lanes, output).flip(good_output::<W, RAILS>(select, if_zero, if_one)),
        edges: only_if(is_active, select.edges::<RAILS>() | if_zero.edges::<RAILS>() | if_one.edges::<RAILS>()),
        meets_unknown: only_if(is_active & (RAILS == 1), select.unknown() | if_zero.unknown() | if_one.unknown()),
    }
}
