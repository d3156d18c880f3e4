//! Finds out who drives the `inout` ports in a dump that has only their values.
//!
//! The reader lets the test drive every recorded value. That gives the good circuit its right states, but would hide
//! the faults behind the design's own drivers. So the test lets go wherever the good circuit surely drives.

mod probes;

use std::convert::Infallible;
use std::sync::Arc;

use stuckat_core::RunError;
use stuckat_formats::{PatternFile, ReadError};
use stuckat_netlist::{Circuit, Logic, Steps, Test, Vectors};
use stuckat_report::counted;
use stuckat_run::{Job, for_each_response};

use self::probes::with_probes;

/// Mends the test of that file, if its reader could not tell who drives.
pub(crate) fn settle(mut file: PatternFile, name: &str, circuit: &Circuit) -> Result<PatternFile, ReadError> {
    if !std::mem::take(&mut file.has_unknown_drivers) {
        return Ok(file);
    }
    let drivers = Drivers::find(circuit, &file.test).map_err(|cause| ReadError::new(name, None, cause))?;
    if let Some((vector, input)) = drivers.first_doubt {
        let cause = format!(
            "at vector {}, the design may or may not drive `{}`, so the test drives the recorded value, which may hide \
             faults ({} in all); an extended VCD file from `$dumpports` says who drives",
            vector + 1,
            circuit.input_name(input),
            counted(drivers.doubts, "such value"),
        );
        file.warnings.push(ReadError::new(name, None, cause));
    }
    file.test = released(circuit, &file.test, drivers.by_design);
    Ok(file)
}

#[derive(Default)]
struct Drivers {
    /// For each port in each step, or in each vector if there are no steps: whether the design surely drives it.
    by_design: Vec<bool>,
    /// How often neither side can be ruled out, and the first vector and input at which that is so.
    doubts: usize,
    first_doubt: Option<(usize, usize)>,
}

impl Drivers {
    fn find(circuit: &Circuit, test: &Test) -> Result<Self, RunError> {
        let probed = with_probes(&if test.steps().is_some() { circuit.with_clock_tree() } else { circuit.clone() });
        let probing = test.steps().map(|steps| observing_each(steps, probed.outputs().len()));
        let probing = probing.as_ref().unwrap_or(test);
        let vector_of =
            |row| test.steps().map_or(row, |steps| steps.ends().partition_point(|&end| end as usize <= row));

        let mut drivers = Self::default();
        let start = probed.start_state(None);
        let job = Job::new(&probed, probing, &start, &[])?;
        let Ok(()) = for_each_response::<Infallible>(&job, |row, response| {
            let inputs = probing.vectors().packed_rows(row..row + 1);
            let probes = response[circuit.outputs().len()..].as_chunks().0;
            for (inout, &[if_released, if_opposed]) in circuit.inouts().iter().zip(probes) {
                let [value, release] = [inout.input, inout.release].map(|input| inputs.row(0).get(input));
                let is_driven = release == Logic::Zero && value != Logic::X;
                drivers.by_design.push(is_driven && if_released != Logic::X);
                if is_driven && if_released == Logic::X && if_opposed != !value {
                    drivers.doubts += 1;
                    drivers.first_doubt.get_or_insert_with(|| (vector_of(row), inout.input));
                }
            }
            Ok(())
        });
        Ok(drivers)
    }
}

/// The same steps for a circuit with so many outputs, each step a vector of its own.
fn observing_each(steps: &Steps, outputs: usize) -> Test {
    let (inputs, count) = (steps.clock_column(), steps.ends().last().copied().unwrap_or(0));
    let columns = |width| {
        let rows = steps.rows().first(count as usize);
        rows.derived(width, move |_, row, column| if column <= inputs { row.get(column) } else { Logic::One })
    };
    Test::with_steps(columns(inputs), Steps::new(inputs, columns(inputs + 1 + outputs), (1..=count).collect()))
}

/// The test, driving nothing where the design drives.
fn released(circuit: &Circuit, test: &Test, by_design: Vec<bool>) -> Test {
    // For each input of a port: that port, and the input's value while it is released.
    let mut if_released = vec![None; circuit.inputs().len()];
    for (port, inout) in circuit.inouts().iter().enumerate() {
        if_released[inout.input] = Some((port, Logic::Zero));
        if_released[inout.release] = Some((port, Logic::One));
    }
    let (ports, by_design) = (circuit.inouts().len(), Arc::new(by_design));
    // A vector has the inputs of its last step.
    let edited = |rows: Vectors, steps: Option<Arc<Steps>>| {
        let (if_released, by_design, width) = (if_released.clone(), Arc::clone(&by_design), rows.width());
        rows.derived(width, move |row, values, column| {
            let step = steps.as_ref().map_or(row, |steps| steps.ends()[row] as usize - 1);
            match if_released.get(column) {
                Some(&Some((port, value))) if by_design[step * ports + port] => value,
                _ => values.get(column),
            }
        })
    };
    let vectors = edited(test.vectors().clone(), test.steps().cloned());
    let Some(steps) = test.steps() else { return vectors.into() };
    let rows = edited(steps.rows().first(by_design.len() / ports), None);
    Test::with_steps(vectors, Steps::new(steps.clock_column(), rows, steps.ends().to_vec()))
}
