//! The cases, and the sets that they come in.

use std::path::PathBuf;

use anyhow::Result;

use crate::data;

const CLASSIC_SET: &str = "s9234:x s9234:0 s13207:x s13207:0 s15850:x s15850:0 s35932:x s35932:0 \
                           s38417:x s38417:0 s38584:x s38584:0 b14:0 b15:0 b17:0 b22:0";
const CORES: [&str; 2] = ["darkriscv", "picorv32"];
const PROGRAMS: [&str; 2] = ["selftest", "application"];

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Set {
    /// Sixteen cases of ISCAS'89 and ITC'99, with random vectors
    Classic,
    /// Two RISC-V cores that run two programs: eight cases on cells, and four on plain-gate twins
    Processor,
}

/// The cases that share a mean.
#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    Classic,
    Cells,
    Twins,
    Named,
}

impl Group {
    pub const ALL: [Self; 4] = [Self::Classic, Self::Cells, Self::Twins, Self::Named];

    pub fn title(self) -> &'static str {
        match self {
            Self::Classic => "Classic set",
            Self::Cells => "Processor set, cells",
            Self::Twins => "Processor set, twins",
            Self::Named => "Named circuits",
        }
    }
}

#[derive(Clone)]
pub enum Files {
    /// A `.bench` file, whose vectors the command line chooses.
    Bench(PathBuf),
    Cells {
        netlist: PathBuf,
        test: PathBuf,
    },
    /// The twin of a cell netlist, which is written from it unless there is one `ready`.
    Twin {
        netlist: PathBuf,
        ready: Option<PathBuf>,
        test: PathBuf,
    },
}

#[derive(Clone)]
pub struct Case {
    pub name: String,
    pub init: &'static str,
    pub group: Group,
    pub files: Files,
}

impl Case {
    /// The cases of the sets and those that the user named. With neither, the classic set.
    pub fn list(sets: &[Set], named: &[String]) -> Result<Vec<Self>> {
        let mut cases = Vec::new();
        if sets.contains(&Set::Classic) || (sets.is_empty() && named.is_empty()) {
            cases.extend(CLASSIC_SET.split_whitespace().map(|text| Self::parse(text, Group::Classic)));
        }
        if sets.contains(&Set::Processor) {
            cases.extend(Self::processor_set()?.into_iter().map(Ok));
        }
        cases.extend(named.iter().map(|text| Self::parse(text, Group::Named)));
        cases.into_iter().collect()
    }

    fn parse(text: &str, group: Group) -> Result<Self> {
        let split = |init| Some((text.strip_suffix(init)?.strip_suffix(':')?, init));
        let (name, init) = ["x", "0", "1"].into_iter().find_map(split).unwrap_or((text, "x"));
        let path = data::circuit(name)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, init, group, files: Files::Bench(path) })
    }

    /// A test's three cases are neighbours, because their times are set against each other.
    fn processor_set() -> Result<Vec<Self>> {
        let mut cases = Vec::new();
        for core in CORES {
            let netlist = data::design(&format!("{core}.v.gz"))?;
            let ready = data::design(&format!("{core}.bench.gz")).ok();
            for program in PROGRAMS {
                let name = format!("{core}-{program}");
                let test = data::processor_file(&format!("{name}.test.gz"));
                let cells = Files::Cells { netlist: netlist.clone(), test: test.clone() };
                let twin = Files::Twin { netlist: netlist.clone(), ready: ready.clone(), test };
                let forms = [("x", Group::Cells, cells.clone()), ("0", Group::Cells, cells), ("0", Group::Twins, twin)];
                cases.extend(forms.map(|(init, group, files)| Self { name: name.clone(), init, group, files }));
            }
        }
        Ok(cases)
    }

    /// The name, with the form of the circuit if it is a twin.
    pub fn title(&self) -> String {
        let form = match self.files {
            Files::Twin { ready: Some(_), .. } => " twin",
            Files::Twin { ready: None, .. } => " generated twin",
            Files::Bench(_) | Files::Cells { .. } => "",
        };
        format!("{}{form}", self.name)
    }
}
