//! T, S and the gain of each row, with their intervals.

use super::data::{Block, Data, Row};
use crate::statistics::Estimate;

/// A scheme on one thread replaces `serial` as the fastest serial run only if it is surely this much faster. The
/// smallest of ten times that differ by noise alone would be too small.
const CLEARLY_FASTER: f64 = 1.05;

pub(super) struct Figure<'a> {
    pub(super) block: &'a Block,
    pub(super) row: &'a Row,
    pub(super) seconds: Estimate,
    /// It is missing if the scheme was not run on one thread.
    pub(super) speed_up: Estimate,
    pub(super) gain: Estimate,
}

impl<'a> Figure<'a> {
    /// The scheme, and its test if that is not the table's usual one.
    pub(super) fn method(&self) -> String {
        let restarts = self.block.job.conditions.restart_every.map_or("", |_| " with RESTART");
        format!("{}{restarts}", self.row.scheme)
    }

    /// The same scheme on one thread.
    pub(super) fn alone(&self) -> Option<&'a Row> {
        place_alone(self.block, self.row).map(|place| &self.block.rows[place])
    }

    fn has_job_of(&self, other: &Self) -> bool {
        let key = |block: &'a Block| (block.experiment, &block.case, &block.job.conditions);
        key(self.block) == key(other.block)
    }

    fn is_like(&self, other: &Self) -> bool {
        let key = |row: &'a Row| (row.threads, &row.scheme, &row.executor);
        key(self.row) == key(other.row) && self.has_job_of(other)
    }
}

fn place_alone(block: &Block, row: &Row) -> Option<usize> {
    block.rows.iter().position(|other| other.threads == 1 && other.scheme == row.scheme)
}

pub(super) fn of_block(block: &Block) -> Vec<Figure<'_>> {
    let times: Vec<_> = block.rows.iter().map(|row| row.times.seconds.typical(&block.name)).collect();
    let figure = |(row, seconds): (_, &Estimate)| Figure {
        block,
        row,
        speed_up: place_alone(block, row).map_or(Estimate::MISSING, |place| &times[place] / seconds),
        gain: &times[0] / seconds,
        seconds: seconds.clone(),
    };
    block.rows.iter().zip(&times).map(figure).collect()
}

/// Every row once, though each block of a job has its own serial run.
pub(super) fn figures(data: &Data) -> Vec<Figure<'_>> {
    let mut all: Vec<Figure<'_>> = Vec::new();
    for figure in data.blocks.iter().flat_map(of_block) {
        if !all.iter().any(|other| other.is_like(&figure)) {
            all.push(figure);
        }
    }
    let faster_than_serial: Vec<_> =
        all.iter().filter(|figure| figure.row.threads == 1 && figure.gain.is_surely_above(CLEARLY_FASTER)).collect();
    let fastest_gain = |figure: &Figure<'_>| {
        let gains = faster_than_serial.iter().filter(|other| other.has_job_of(figure)).map(|other| &other.gain);
        gains.max_by(|a, b| a.value().total_cmp(&b.value())).cloned()
    };
    let fastest_gains: Vec<_> = all.iter().map(fastest_gain).collect();
    for (figure, fastest) in all.iter_mut().zip(fastest_gains) {
        if let Some(fastest) = fastest {
            figure.gain = &figure.gain / &fastest;
        }
    }
    all
}
