//! A node, or its inverse.

use std::ops::Not;

/// A node's value, perhaps inverted. `!literal` is the inverse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Literal(u32);

impl Literal {
    /// Always 0. It is node 0 of every program.
    pub const FALSE: Self = Self(0);
    /// Always 1.
    pub const TRUE: Self = Self(1);
    /// Always X. It is node 1 of every program.
    pub const UNKNOWN: Self = Self(2);

    /// The node's own value.
    #[inline(always)]
    pub const fn of(node: usize) -> Self {
        Self(2 * node as u32)
    }

    /// Its node.
    #[inline(always)]
    pub const fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Its place in a table that has two entries for each node, the plain one first.
    #[inline(always)]
    pub const fn rail(self) -> usize {
        self.0 as usize
    }

    /// Whether it is the inverse of its node.
    #[inline(always)]
    pub const fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    /// Its inverse if `inverts`, and else itself.
    #[inline(always)]
    #[must_use]
    pub const fn inverted_if(self, inverts: bool) -> Self {
        Self(self.0 ^ inverts as u32)
    }

    /// The literal of another node, inverted if this one is.
    #[inline(always)]
    #[must_use]
    pub const fn moved_to(self, node: usize) -> Self {
        Self::of(node).inverted_if(self.is_inverted())
    }

    /// What it becomes if each node is replaced by its entry in the table.
    #[inline(always)]
    pub(crate) fn through(self, table: &[Self]) -> Self {
        table[self.node()].inverted_if(self.is_inverted())
    }
}

impl Not for Literal {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self.inverted_if(true)
    }
}
