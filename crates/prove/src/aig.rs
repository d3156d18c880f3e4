//! And-inverter graphs with structural hashing.

use std::ops::Not;

use hashbrown::HashMap;

/// A literal: a node, or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

impl Lit {
    /// The constant 0.
    pub const FALSE: Self = Self(0);
    /// The constant 1.
    pub const TRUE: Self = Self(1);

    /// The node, not inverted.
    pub fn of(node: usize) -> Self {
        Self(2 * node as u32)
    }

    /// The node.
    #[inline]
    pub fn node(self) -> usize {
        self.0 as usize / 2
    }

    /// Whether this is the inverse of its node.
    #[inline]
    pub fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    /// The inverse if `invert`, else the same.
    #[inline]
    pub fn inverted_if(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert))
    }

    /// The same signal in another graph, given what each node became there.
    #[inline]
    pub(crate) fn through(self, map: &[Self]) -> Self {
        map[self.node()].inverted_if(self.is_inverted())
    }
}

impl Not for Lit {
    type Output = Self;
    fn not(self) -> Self {
        self.inverted_if(true)
    }
}

/// An and-inverter graph. Node 0 is false. Every other is a variable, or the AND of two earlier nodes that no other node is.
#[derive(Clone, Debug)]
pub struct Aig {
    /// A variable has the constant on both pins.
    pins: Vec<[Lit; 2]>,
    reader_counts: Vec<u8>,
    known: HashMap<[Lit; 2], Lit>,
}

impl Aig {
    /// A graph whose nodes `1..=count` are variables.
    pub fn with_variables(count: usize) -> Self {
        Self { pins: vec![[Lit::FALSE; 2]; 1 + count], reader_counts: vec![0; 1 + count], known: HashMap::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.pins.len()
    }

    #[inline]
    pub(crate) fn pins(&self, node: usize) -> Option<[Lit; 2]> {
        Some(self.pins[node]).filter(|pins| pins[0] != Lit::FALSE)
    }

    pub(crate) fn has_one_reader(&self, node: usize) -> bool {
        self.reader_counts[node] == 1
    }

    /// A copy of about `size` ANDs, those nearest to the roots, with a variable for each signal that enters them.
    pub(crate) fn window(&self, roots: [Lit; 2], size: usize) -> (Self, [Lit; 2]) {
        let mut nodes = roots.map(Lit::node).to_vec();
        let mut copies: HashMap<usize, Option<Lit>> = nodes.iter().map(|&node| (node, None)).collect();
        let mut inner = Vec::new();
        for place in 0.. {
            let Some(&node) = nodes.get(place).filter(|_| inner.len() < size) else { break };
            if let Some(pins) = self.pins(node) {
                inner.push((node, pins));
                nodes.extend(pins.map(Lit::node).into_iter().filter(|&pin| copies.insert(pin, None).is_none()));
            }
        }
        inner.sort_unstable();
        let mut window = Self::with_variables(0);
        copies.insert(0, Some(Lit::FALSE));
        let copy = |lit: Lit, copies: &mut HashMap<_, Option<Lit>>, window: &mut Self| {
            copies
                .entry(lit.node())
                .or_default()
                .get_or_insert_with(|| window.variable())
                .inverted_if(lit.is_inverted())
        };
        for (node, pins) in inner {
            let [a, b] = pins.map(|pin| copy(pin, &mut copies, &mut window));
            copies.insert(node, Some(window.and(a, b)));
        }
        let roots = roots.map(|root| copy(root, &mut copies, &mut window));
        (window, roots)
    }

    /// A new variable.
    pub fn variable(&mut self) -> Lit {
        self.pins.push([Lit::FALSE; 2]);
        self.reader_counts.push(0);
        Lit::of(self.len() - 1)
    }

    /// `a AND b`. No node is added if that is trivial, or is there already.
    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        let (low, high) = (a.min(b), a.max(b));
        if low == Lit::FALSE || low == !high {
            return Lit::FALSE;
        }
        if low == Lit::TRUE || low == high {
            return high;
        }
        *self.known.entry([low, high]).or_insert_with(|| {
            for pin in [low, high] {
                self.reader_counts[pin.node()] = self.reader_counts[pin.node()].saturating_add(1);
            }
            self.pins.push([low, high]);
            self.reader_counts.push(0);
            Lit::of(self.pins.len() - 1)
        })
    }

    /// `a OR b`.
    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    /// A multiplexer.
    pub fn mux(&mut self, select: Lit, if_zero: Lit, if_one: Lit) -> Lit {
        if if_zero == if_one {
            return if_zero;
        }
        let (zero_side, one_side) = (self.and(!select, if_zero), self.and(select, if_one));
        self.or(zero_side, one_side)
    }

    /// `a XOR b`.
    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        // Inversions go outside, so that every parity of the same two nodes shares one structure.
        let (plain_a, plain_b) = (Lit::of(a.node()), Lit::of(b.node()));
        self.mux(plain_a, plain_b, !plain_b).inverted_if(a.is_inverted() != b.is_inverted())
    }
}
