//! Follows the values of a VCD file, and takes a vector at each clock edge or period.

use stuckat_netlist::{Logic, Vectors};

use crate::limits;

#[derive(Clone, Copy)]
pub(super) enum Trigger {
    /// The clock is the last of the values.
    Edge {
        rising: bool,
    },
    Period {
        next: u64,
        period: u64,
    },
}

pub(super) struct Sampler {
    trigger: Trigger,
    /// The inputs, the outputs and the clock: now, and as they were before the present time.
    pub values: Vec<Logic>,
    before: Vec<Logic>,
    /// Whether `before` holds a time that was recorded.
    has_begun: bool,
    pub has_changed: bool,
    /// Whether recording is switched off.
    pub is_paused: bool,
    pub time: u64,
    pub vectors: Vectors,
    pub responses: Vectors,
    /// For each watched input: its column, its last known level, and how often that changed since the last vector.
    watched: Vec<(usize, Logic, usize)>,
    /// The first watched input that had a level which no vector shows, and the number of the vector after that.
    pub missed_pulse: Option<(usize, usize)>,
}

impl Sampler {
    pub fn new(trigger: Trigger, inputs: usize, outputs: usize, watched: impl Iterator<Item = usize>) -> Self {
        let values = vec![Logic::X; inputs + outputs + 1];
        Self {
            trigger,
            before: values.clone(),
            values,
            has_begun: false,
            has_changed: false,
            is_paused: false,
            time: 0,
            vectors: Vectors::new(inputs),
            responses: Vectors::new(outputs),
            watched: watched.map(|column| (column, Logic::X, 0)).collect(),
            missed_pulse: None,
        }
    }

    /// Goes on after a time in which nothing was recorded.
    pub fn resume(&mut self) -> Result<(), String> {
        if !std::mem::take(&mut self.is_paused) {
            return Ok(());
        }
        self.has_begun = false;
        let gap = || "recording was switched off after the first vector, so vectors are missing".to_owned();
        self.vectors.is_empty().then_some(()).ok_or_else(gap)
    }

    /// Ends the present time, and moves to `time`.
    pub fn advance(&mut self, time: u64) -> Result<(), String> {
        if std::mem::take(&mut self.has_changed) {
            let [was, is] = [&self.before, &self.values].map(|values| values[values.len() - 1]);
            if let Trigger::Edge { rising } = self.trigger
                && (self.has_begun && was != is && is == rising.into())
            {
                self.sample(1)?;
            }
            self.before.copy_from_slice(&self.values);
            self.has_begun = true;
            for (column, level, changes) in &mut self.watched {
                if ![*level, Logic::X].contains(&self.values[*column]) {
                    (*level, *changes) = (self.values[*column], *changes + 1);
                }
            }
        }
        if let Trigger::Period { next, period } = self.trigger
            && next <= time
        {
            let count = ((time - next) / period).saturating_add(1);
            self.trigger = Trigger::Period { next: next.saturating_add(count.saturating_mul(period)), period };
            self.sample(if self.has_begun && !self.is_paused { count } else { 0 })?;
        }
        self.time = time;
        Ok(())
    }

    fn sample(&mut self, count: u64) -> Result<(), String> {
        let (inputs, outputs) = self.before[..self.before.len() - 1].split_at(self.vectors.width());
        let most =
            limits::SAMPLED_BYTES / (16 * (inputs.len().div_ceil(64) + outputs.len().div_ceil(64))).max(16) as u64;
        if count.saturating_add(self.vectors.len() as u64) > most {
            return Err(format!("the file gives over {most} vectors, which is the limit for this circuit"));
        }
        for (column, _, changes) in &mut self.watched {
            if std::mem::take(changes) > 1 {
                self.missed_pulse.get_or_insert((*column, self.vectors.len() + 1));
            }
        }
        for _ in 0..count {
            self.vectors.push(inputs);
            self.responses.push(outputs);
        }
        Ok(())
    }
}
