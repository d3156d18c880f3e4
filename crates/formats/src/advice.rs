//! Turns a design's refusal into an error that names its file, and says what the user can do.

use stuckat_design::{Obstacle, ObstacleKind, Refusal};

use crate::error::ReadError;
use crate::files::Files;
use crate::input::STANDARD_INPUT;
use crate::source::Source;

/// A netlist's file, by its format.
#[derive(Clone, Copy)]
pub(crate) enum Origin<'a> {
    Bench(&'a Source),
    Verilog(&'a Source),
    Blif(&'a Source),
    Json(&'a Source),
}

/// What the user could add.
#[derive(Clone, Copy, Default)]
pub(crate) struct Lacks {
    pub library: bool,
    pub yosys: bool,
}

impl<'a> Origin<'a> {
    pub fn source(self) -> &'a Source {
        let (Self::Bench(source) | Self::Verilog(source) | Self::Blif(source) | Self::Json(source)) = self;
        source
    }

    pub fn refused(self, Refusal { top, mut obstacles }: Refusal, files: &Files, lacks: Lacks) -> ReadError {
        let is_single = matches!(obstacles[..], [Obstacle { count: 1, .. }]);
        let mut remedy = None;
        let lacks_yosys = if lacks.yosys { "Yosys is not on PATH, so install it, or " } else { "" };
        let synthesis = || format!("{lacks_yosys}{}", self.synthesis(&top));
        for obstacle in &mut obstacles {
            (obstacle.file, obstacle.line) = files.place(obstacle.line);
            match obstacle.kind {
                ObstacleKind::UnknownCell if matches!(self, Self::Bench(_)) => {}
                ObstacleKind::UnknownCell if !lacks.library => obstacle.cause += ", which no --liberty file defines",
                ObstacleKind::UnknownCell => obstacle.cause += "; give its library with --liberty FILE",
                ObstacleKind::Behavioural | ObstacleKind::WordCell if is_single => {
                    obstacle.cause += &format!("; {}", synthesis());
                }
                ObstacleKind::Behavioural | ObstacleKind::WordCell => remedy = Some(synthesis().into()),
                _ => {}
            }
        }
        let first = obstacles.first().map(|first| (first.file.clone(), first.line, first.cause.clone()));
        let (file, line, cause) = first.unwrap_or_default();
        ReadError { file, line, cause, obstacles, remedy }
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
            Self::Json(_) => "-f json ",
            // Yosys has to be told that a Verilog file may use its own cells.
            _ if text.contains("\\$") => "-f 'verilog -icells' ",
            _ if [".v", ".sv", ".v.gz", ".sv.gz"].iter().any(|extension| name.ends_with(extension)) => "",
            _ => "-f verilog ",
        };
        format!("synthesise it first: yosys {reader}-p 'synth {top}; write_verilog -noexpr netlist.v' {file}")
    }
}
