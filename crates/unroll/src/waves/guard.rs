//! Makes the outputs X once a step has needed more waves than it was given.

use stuckat_netlist::Driver;

use super::Vector;
use crate::copies::Symbol;

impl Vector {
    /// Gives what is 1 from the first observation that follows an unsettled step.
    pub fn guard_responses(&mut self, shown_step: usize) -> Symbol {
        let copies = &mut self.copies;
        let in_earlier_vector = copies.flip_flop();
        let (mut so_far, mut at_observation) = (in_earlier_vector, in_earlier_vector);
        for (step, last_changes) in self.last_changes.iter().enumerate() {
            for change in last_changes {
                let differs = copies.add(Driver::Xor, change, None);
                so_far = copies.or(so_far, differs);
            }
            if step == shown_step {
                at_observation = so_far;
            }
        }
        copies.set_data(in_earlier_vector, so_far);
        let unknown = copies.add(Driver::Undriven, &[], None);
        self.responses.iter_mut().for_each(|response| *response = copies.mux(at_observation, *response, unknown));
        at_observation
    }
}
