//! The function of a cell's pin, a LUT, a cover or an expression.

use stuckat_netlist::{Driver, Logic};

/// The most inputs for which a function is rebuilt from its truth table to make it exact with X.
const MOST_EXACT_INPUTS: usize = 8;

/// A tree of gates over numbered inputs. Each gate treats X as a gate of a circuit does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Function {
    /// The input of that number.
    Input(usize),
    /// A constant.
    Constant(Logic),
    /// A gate, with the functions on its pins.
    Gate(Driver, Vec<Function>),
}

fn complement(driver: Driver) -> Option<Driver> {
    use Driver::{And, Nand, Nor, Or, Xnor, Xor};
    let pairs = [(And, Nand), (Nand, And), (Or, Nor), (Nor, Or), (Xor, Xnor), (Xnor, Xor)];
    pairs.into_iter().find(|pair| pair.0 == driver).map(|pair| pair.1)
}

impl std::ops::Not for Function {
    type Output = Self;
    fn not(self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Gate(Driver::Not, mut pins) => pins.swap_remove(0),
            Self::Gate(driver, pins) => match complement(driver) {
                Some(inverse) => Self::Gate(inverse, pins),
                None => Self::Gate(Driver::Not, vec![Self::Gate(driver, pins)]),
            },
            input => Self::Gate(Driver::Not, vec![input]),
        }
    }
}

impl Function {
    /// The AND, OR or XOR of the terms, as one gate where one gate does it.
    pub fn join(driver: Driver, terms: impl IntoIterator<Item = Self>) -> Self {
        let dual = if driver == Driver::And { Driver::Nor } else { Driver::Nand };
        let neutral = Self::Constant((driver == Driver::And).into());
        let (mut pins, mut inverted) = (Vec::new(), false);
        for term in terms {
            match term {
                Self::Gate(inner, more) if inner == driver => pins.extend(more),
                Self::Gate(Driver::Not | Driver::Xnor, _) if driver == Driver::Xor => {
                    inverted = !inverted;
                    match !term {
                        Self::Gate(Driver::Xor, more) => pins.extend(more),
                        plain => pins.push(plain),
                    }
                }
                _ if term == neutral => {}
                _ => pins.push(term),
            }
        }
        let is_negative = |pin: &Self| matches!(pin, Self::Gate(inner, _) if *inner == Driver::Not || *inner == dual);
        let joined = if pins.len() < 2 {
            pins.pop().unwrap_or(neutral)
        } else if driver != Driver::Xor && pins.iter().all(is_negative) {
            let inverses = pins.into_iter().flat_map(|pin| match pin {
                Self::Gate(_, inverses) => inverses,
                other => vec![!other],
            });
            Self::Gate(dual, inverses.collect())
        } else {
            Self::Gate(driver, pins)
        };
        if inverted { !joined } else { joined }
    }

    /// A multiplexer.
    pub fn mux(select: Self, if_zero: Self, if_one: Self) -> Self {
        Self::Gate(Driver::Mux, vec![select, if_zero, if_one])
    }

    /// The function, or its inverse.
    pub fn inverted_if(self, inverted: bool) -> Self {
        if inverted { !self } else { self }
    }

    /// The function whose value is `table[row]`, where bit `i` of `row` is `inputs[i]`.
    ///
    /// Each step splits on one input, so the result is X only if the values that an X could stand for disagree.
    pub fn from_table(table: &[bool], inputs: &[usize]) -> Self {
        let is_constant = |table: &[bool]| table.iter().all(|&value| value == table[0]);
        if is_constant(table) {
            return Self::Constant(table[0].into());
        }
        let halves = |place: usize| {
            [0, 1].map(|half| table.chunks(1 << place).skip(half).step_by(2).flatten().copied().collect::<Vec<_>>())
        };
        let support = |half: &[bool]| {
            (0..inputs.len() - 1).filter(|bit| (0..half.len()).any(|row| half[row] != half[row ^ 1 << bit])).count()
        };
        let are_opposite = |low: &[bool], high: &[bool]| low.iter().zip(high).all(|(a, b)| a != b);
        let cost = |&place: &usize| match halves(place) {
            [low, high] if low == high || is_constant(&low) || is_constant(&high) || are_opposite(&low, &high) => 0,
            _ if inputs.len() > MOST_EXACT_INPUTS => 1,
            [low, high] => support(&low) + support(&high),
        };
        let place = (0..inputs.len()).min_by_key(cost).unwrap_or(0);
        let ([low, high], rest) = (halves(place), [&inputs[..place], &inputs[place + 1..]].concat());
        let (input, of) = (Self::Input(inputs[place]), |half| Self::from_table(half, &rest));
        let decided = |input: Self, value, other| match value {
            true => Self::join(Driver::Or, [input, of(other)]),
            false => Self::join(Driver::And, [!input, of(other)]),
        };
        if low == high {
            of(&low)
        } else if is_constant(&low) {
            decided(!input, low[0], &high)
        } else if is_constant(&high) {
            decided(input, high[0], &low)
        } else if are_opposite(&low, &high) {
            Self::join(Driver::Xor, [input, of(&low)])
        } else {
            Self::mux(input, of(&low), of(&high))
        }
    }

    /// The same function, without the needless X that a multiplexer written as a sum of products would give.
    pub fn exact(self) -> Self {
        let mut inputs = self.inputs();
        let uses = inputs.len();
        inputs.sort_unstable();
        inputs.dedup();
        if inputs.len() == uses || inputs.len() > MOST_EXACT_INPUTS {
            return self;
        }
        let value =
            |row: usize| self.evaluate(&|input| (row >> inputs.partition_point(|&i| i < input) & 1 == 1).into());
        let table: Option<Vec<bool>> = (0..1 << inputs.len()).map(|row| value(row).known()).collect();
        table.map_or(self, |table| Self::from_table(&table, &inputs))
    }

    /// Its value, given that of each input.
    pub fn evaluate(&self, input: &dyn Fn(usize) -> Logic) -> Logic {
        match self {
            Self::Input(index) => input(*index),
            Self::Constant(value) => *value,
            Self::Gate(driver, pins) => driver.evaluate(pins.iter().map(|pin| pin.evaluate(input))),
        }
    }

    /// Each use of an input, from left to right.
    pub fn inputs(&self) -> Vec<usize> {
        match self {
            Self::Input(index) => vec![*index],
            Self::Constant(_) => Vec::new(),
            Self::Gate(_, pins) => pins.iter().flat_map(Self::inputs).collect(),
        }
    }

    /// The function with each input replaced.
    pub fn substitute(&self, input: &mut dyn FnMut(usize) -> Self) -> Self {
        match self {
            Self::Input(index) => input(*index),
            Self::Constant(value) => Self::Constant(*value),
            Self::Gate(Driver::Not, pins) => !pins[0].substitute(input),
            Self::Gate(driver, pins) => Self::Gate(*driver, pins.iter().map(|pin| pin.substitute(input)).collect()),
        }
    }

    /// The nodes of the tree.
    pub fn size(&self) -> usize {
        1 + if let Self::Gate(_, pins) = self { pins.iter().map(Self::size).sum() } else { 0 }
    }

    /// If the function is one input or its inverse: that input, and whether it is inverted.
    pub fn as_literal(&self) -> Option<(usize, bool)> {
        match self {
            Self::Input(index) => Some((*index, false)),
            Self::Gate(Driver::Not, pins) => pins[0].as_literal().map(|(index, inverted)| (index, !inverted)),
            _ => None,
        }
    }
}
