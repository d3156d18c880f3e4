//! Turns a design's refusal into an error that names its file, and says what the user can do.

use stuckat_design::{Obstacle, ObstacleKind, Refusal};

use crate::error::ReadError;
use crate::input::STANDARD_INPUT;
use crate::source::Source;

/// A netlist's file, by its format.
#[derive(Clone, Copy)]
pub(crate) enum Origin<'a> {
    Bench(&'a Source),
    Verilog(&'a Source),
    Blif(&'a Source),
}

impl<'a> Origin<'a> {
    pub fn source(self) -> &'a Source {
        let (Self::Bench(source) | Self::Verilog(source) | Self::Blif(source)) = self;
        source
    }

    pub fn refused(self, Refusal { top, mut obstacles }: Refusal, has_library: bool) -> ReadError {
        let is_single = matches!(obstacles[..], [Obstacle { count: 1, .. }]);
        let mut remedy = None;
        for obstacle in &mut obstacles {
            match obstacle.kind {
                ObstacleKind::UnknownCell if matches!(self, Self::Bench(_)) => {}
                ObstacleKind::UnknownCell if has_library => obstacle.cause += ", which no --liberty file defines",
                ObstacleKind::UnknownCell => obstacle.cause += "; give its library with --liberty FILE",
                ObstacleKind::Behavioural | ObstacleKind::WordCell if is_single => {
                    obstacle.cause += &format!("; {}", self.synthesis(&top));
                }
                ObstacleKind::Behavioural | ObstacleKind::WordCell => remedy = Some(self.synthesis(&top).into()),
                _ => {}
            }
        }
        let (line, cause) = obstacles.first().map(|first| (first.line, first.cause.clone())).unwrap_or_default();
        ReadError { file: self.source().name().to_owned(), line, cause, obstacles, remedy }
    }

    /// How to make gates of the file with Yosys.
    fn synthesis(self, top: &str) -> String {
        let (name, text) = (self.source().name(), self.source().text());
        let is_plain = |text: &str, more: &str| text.chars().all(|c| c.is_ascii_alphanumeric() || more.contains(c));
        let top = if !top.is_empty() && is_plain(top, "_") { format!("-top {top}") } else { "-auto-top".to_owned() };
        let file = match name {
            STANDARD_INPUT => "-".to_owned(),
            _ if is_plain(name, "_-./") => name.to_owned(),
            _ => format!("'{}'", name.replace('\'', r"'\''")),
        };
        let reader = match self {
            Self::Blif(_) if !text.contains(".param") => {
                return "the file leaves out the cell's parameters, so no tool can read it back: \
                        write it again from its source, with `synth` before `write_blif`"
                    .to_owned();
            }
            Self::Blif(_) => "-f 'blif -wideports' ",
            // Yosys has to be told that a Verilog file may use its own cells.
            _ if text.contains("\\$") => "-f 'verilog -icells' ",
            _ if [".v", ".sv", ".v.gz", ".sv.gz"].iter().any(|extension| name.ends_with(extension)) => "",
            _ => "-f verilog ",
        };
        format!("synthesise it first: yosys {reader}-p 'synth {top}; write_verilog -noexpr netlist.v' {file}")
    }
}
