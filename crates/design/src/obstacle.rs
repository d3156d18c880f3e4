//! What stands between a design and its simulation.

/// A kind of thing for which a netlist is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ObstacleKind {
    /// A latch of a kind that is not read.
    Latch,
    /// Not reported: clock gates are simulated.
    ClockGate,
    /// Not reported: derived clocks are simulated.
    DerivedClock,
    /// Clock inputs that drive equally much storage, when the user names none as the main one.
    SeveralClocks,
    /// Not reported: both edges of a clock are simulated.
    BothEdges,
    /// Storage in a design with no clock input, when the user names none.
    NoClock,
    /// A net that would have to keep its charge when its drivers let go.
    TriState,
    /// A transistor.
    Switch,
    /// A second driver of an input, or of a net in a `.bench` file.
    SeveralDrivers,
    /// An instance of something that nothing defines.
    UnknownCell,
    /// An instance of one of Yosys's cells for whole words, such as `$add`.
    WordCell,
    /// An instance of a cell whose library describes it in a way that is not read.
    UnsupportedCell,
    /// A statement or an expression that only synthesis can turn into gates.
    Behavioural,
    /// Any other part of the language that is not read.
    Unsupported,
    /// A connection that does not fit its module, cell or gate.
    WrongConnection,
    /// A loop of gates with no flip-flop in it.
    Loop,
    /// Something past a stated limit.
    Limit,
    /// Any other mistake, in the file or in the options.
    Invalid,
}

impl ObstacleKind {
    /// What is counted, as a heading in a list.
    pub fn plural(self) -> &'static str {
        match self {
            Self::Latch => "latches",
            Self::ClockGate => "clock gates",
            Self::DerivedClock => "flip-flops with a gated or derived clock",
            Self::SeveralClocks => "ties for the main clock",
            Self::BothEdges => "flip-flops on the other clock edge",
            Self::NoClock => "designs with no clock input",
            Self::TriState => "nets that keep their charge",
            Self::Switch => "switches",
            Self::SeveralDrivers => "nets with several drivers",
            Self::UnknownCell => "instances of unknown cells",
            Self::WordCell => "instances of word-level cells",
            Self::UnsupportedCell => "instances of unsupported cells",
            Self::Behavioural => "behavioural statements",
            Self::Unsupported => "unsupported constructs",
            Self::WrongConnection => "wrong connections",
            Self::Loop => "combinational loops",
            Self::Limit => "things past a limit",
            Self::Invalid => "other errors",
        }
    }
}

/// All the obstacles of one kind in a netlist.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Obstacle {
    /// Their kind.
    pub kind: ObstacleKind,
    /// How many there are. Cells, flip-flops and nets are counted in the flattened design, and statements in the text.
    pub count: usize,
    /// The line of the first that is met on the way down from the top module, if it has one. Lines count from 1.
    pub line: Option<usize>,
    /// The file that the first is in, as the user named it.
    pub file: String,
    /// What the first is.
    pub cause: String,
}

/// The obstacles found so far, with one entry for each kind.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Obstacles(Vec<Obstacle>);

impl Obstacles {
    /// Counts one obstacle. `cause` is asked for only if it is the first of its kind.
    pub fn note(&mut self, kind: ObstacleKind, line: impl Into<Option<usize>>, cause: impl FnOnce() -> String) {
        self.note_several(kind, 1, line.into(), cause);
    }

    /// Counts several of one kind.
    pub fn note_several(
        &mut self,
        kind: ObstacleKind,
        count: usize,
        line: Option<usize>,
        cause: impl FnOnce() -> String,
    ) {
        match self.0.iter_mut().find(|known| known.kind == kind) {
            Some(known) => known.count += count,
            None => self.0.push(Obstacle { kind, count, line, file: String::new(), cause: cause() }),
        }
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The entry of each kind.
    pub fn iter(&self) -> impl Iterator<Item = &Obstacle> {
        self.0.iter()
    }

    /// Whether some part of the design is missing, so that a net which looks undriven may not be.
    pub(crate) fn may_hide_drivers(&self) -> bool {
        use ObstacleKind::{
            BothEdges, ClockGate, DerivedClock, Latch, NoClock, SeveralClocks, SeveralDrivers, TriState,
        };
        let is_understood = |kind| {
            matches!(
                kind,
                Latch | ClockGate | DerivedClock | SeveralClocks | BothEdges | NoClock | TriState | SeveralDrivers
            )
        };
        !self.0.iter().all(|obstacle| is_understood(obstacle.kind))
    }

    /// Refuses the design for these obstacles.
    pub(crate) fn refusal(mut self, top: &str) -> Refusal {
        self.0.sort_by_key(|obstacle| obstacle.line);
        Refusal { top: top.to_owned(), obstacles: self.0 }
    }
}

/// Why a design gives no circuit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// The top module's name. It is empty if none was found.
    pub top: String,
    /// Every kind of obstacle, in the order of their first lines. There is at least one.
    pub obstacles: Vec<Obstacle>,
}
