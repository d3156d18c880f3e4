//! A cell whose inverted output is not always the inverse of its state.

use stuckat_netlist::Logic;

use super::{Cell, PinKind};
use crate::function::Function;
use crate::storage::SetReset;

impl SetReset {
    /// The value of the inverse while set and reset are both active, if that is not the opposite of the state's.
    pub(crate) fn odd_inverse(&self) -> Option<Logic> {
        let [state, inverse] = self.if_both;
        inverse.filter(|&inverse| self.functions().count() == 2 && state != Some(!inverse))
    }
}

impl Cell {
    /// The cell with a further stored bit for each such inverse, if it has any. No gates then lead from its set and
    /// reset to its outputs, so those may be in a loop.
    pub(crate) fn with_stored_inverses(&self) -> Option<Self> {
        let mut cell = self.clone();
        for (bit, storage) in self.storage.iter().enumerate() {
            let Some(inverse) = storage.set_reset().odd_inverse() else { continue };
            // The new bit holds the opposite of the inverse, so that it starts as the state does.
            let (old, new) = (self.state_input(bit) + 1, cell.state_input(cell.storage.len()) + 1);
            let mut second = storage.clone();
            second.set_reset_mut().if_both = [Some(!inverse), Some(inverse)];
            cell.storage.push(second);
            for pin in &mut cell.pins {
                if let PinKind::Output(value) | PinKind::TriState { value, .. } = &mut pin.kind {
                    *value = value.substitute(&mut |input| Function::Input(if input == old { new } else { input }));
                }
            }
        }
        (cell.storage.len() > self.storage.len()).then_some(cell)
    }
}
