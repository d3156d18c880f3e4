//! What the names in a cell's functions stand for.

use hashbrown::HashMap;
use stuckat_design::Function;

use super::pins::{Member, Pins};
use crate::library::expression::parse_function_with;

/// The input of a cell's functions that each name is. The first to take a name keeps it.
#[derive(Default)]
pub(super) struct Scope {
    bits: HashMap<String, usize>,
    /// Buses, bundles and banks. In the function of one member, such a name stands for its member in that place.
    words: HashMap<String, Vec<usize>>,
}

impl Scope {
    /// The names of the pins, apart from internal ones with no function, which may only repeat the name of a state.
    pub fn of_pins(pins: &Pins<'_>) -> Self {
        let mut scope = Self::default();
        for (place, pin) in pins.bits.iter().enumerate() {
            if !pin.is_internal() || pin.attribute("function").is_some() {
                scope.add(&pin.name, place);
            }
        }
        pins.words.iter().for_each(|word| scope.add_word(word.name, word.pins.clone().collect()));
        scope
    }

    /// Adds the names that [`of_pins`](Self::of_pins) left out.
    pub fn add_internal_pins(&mut self, pins: &Pins<'_>) {
        pins.bits.iter().enumerate().for_each(|(place, pin)| self.add(&pin.name, place));
    }

    pub fn add(&mut self, name: &str, input: usize) {
        self.bits.entry_ref(name).or_insert(input);
    }

    pub fn add_word(&mut self, name: &str, inputs: Vec<usize>) {
        self.words.entry_ref(name).or_insert(inputs);
    }

    pub fn find(&self, name: &str, member: Option<Member>) -> Option<usize> {
        self.bits.get(name).copied().or_else(|| {
            let (inputs, (place, width)) = (self.words.get(name)?, member?);
            (inputs.len() == width).then(|| inputs[place])
        })
    }

    pub fn parse(&self, text: Option<&str>, member: Option<Member>) -> Result<Option<Function>, String> {
        text.map(|text| parse_function_with(text, &|name| self.find(name, member))).transpose()
    }
}
