//! The storage behind deductive simulation.

use std::hint::select_unpredictable;

/// What is done with two sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// The faults in both.
    Intersection,
    /// The faults in the first and not in the second.
    Difference,
    /// The faults in either.
    Union,
}

impl Operation {
    /// Every operation.
    pub const ALL: [Self; 3] = [Self::Union, Self::Intersection, Self::Difference];

    /// The operation on two sets that have a bit for each fault.
    #[inline(always)]
    pub fn on_bits(self, a: u32, b: u32) -> u32 {
        // A branch on the operation cannot be predicted, so a table says which faults of one set alone are kept.
        let [a_alone, b_alone] = (&[[0, 0], [u32::MAX, 0], [u32::MAX, u32::MAX]])[self as usize];
        a & (b ^ a_alone) | b & b_alone
    }

    /// The most members that the result can have, given how many the operands have.
    #[inline(always)]
    pub fn bound(self, a: usize, b: usize) -> usize {
        let of_a = select_unpredictable(self == Self::Intersection, a.min(b), a);
        select_unpredictable(self == Self::Union, a + b, of_a)
    }
}

/// Some of 32 faults with consecutive numbers. A gate's own faults are always in one such group.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Neighbours {
    /// The group, which holds the faults from `32 * group` on.
    pub group: u32,
    /// A bit for each fault, the first at bit 0.
    pub bits: u32,
}

impl Neighbours {
    /// No fault.
    pub const NONE: Self = Self { group: 0, bits: 0 };

    /// One fault.
    #[inline]
    pub fn only(fault: u32) -> Self {
        Self { group: fault / 32, bits: 1 << (fault % 32) }
    }

    /// The faults, in rising order.
    #[inline]
    pub fn faults(self) -> impl Iterator<Item = u32> + Clone {
        let some = |bits: u32| (bits != 0).then_some(bits);
        std::iter::successors(some(self.bits), move |bits| some(bits & (bits - 1)))
            .map(move |bits| 32 * self.group + bits.trailing_zeros())
    }

    /// The bits of those that are among `members`, which rise and begin at this group or later.
    #[inline]
    pub fn bits_in(self, members: impl Iterator<Item = u32>) -> u32 {
        let members = members.take_while(|fault| fault / 32 == self.group);
        members.fold(0, |bits, fault| bits | 1 << (fault % 32)) & self.bits
    }
}

/// A set of fault numbers, as deductive simulation keeps on each net. The default is the empty set.
///
/// A set is only ever used with one pool and with other sets of that pool, and one that has had members is not dropped
/// long before it. Methods marked `#[inline(always)]` are compiled into the engine, once for each instruction set.
pub trait FaultSet: Default + Send + 'static {
    /// What the sets of one thread share, such as spare memory.
    type Pool: Send;

    /// Whether a set takes a bit for every fault, member or not. If so, a large job is run in batches.
    const HAS_BIT_PER_FAULT: bool = false;

    /// A pool for sets of the numbers below `faults`.
    fn pool(faults: usize) -> Self::Pool;

    /// Becomes the result of `operation` on `a` and `b`, with `own` added. Gives whether that changed it.
    fn update(&mut self, operation: Operation, a: &Self, b: &Self, own: Neighbours, pool: &mut Self::Pool) -> bool;

    /// Adds a fault, unless it is a member.
    fn insert(&mut self, fault: u32, pool: &mut Self::Pool);

    /// Takes a fault out, if it is a member.
    fn remove(&mut self, fault: u32, pool: &mut Self::Pool);

    /// The bits of those of `faults` that are members.
    fn among(&self, faults: Neighbours, pool: &Self::Pool) -> u32;

    /// Whether there are no members.
    fn is_empty(&self) -> bool;

    /// Whether the two have the same members.
    fn equals(&self, other: &Self, pool: &Self::Pool) -> bool;

    /// Visits each member once, in any order.
    fn for_each(&self, pool: &Self::Pool, visit: impl FnMut(u32));
}
