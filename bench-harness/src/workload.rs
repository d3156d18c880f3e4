//! The circuits that sections measure on, and where they are found.

use std::cell::Cell;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context as _, Result, ensure};
use stuckat::{Circuit, Dut, ReadOptions, WaveOptions};
use tempfile::TempPath;

use crate::options::Options;
use crate::source_tree::{project_data, workspace};

pub(crate) const HOW_TO_FETCH: &str =
    "`cargo xtask fetch-data` or `--fetch` downloads the real ones, or `STUCKAT_DATA` names a folder that has them";

/// A circuit to measure on.
#[derive(Clone, Debug)]
pub(crate) struct Workload {
    /// The name for tables. A stand-in never takes the benchmark's.
    pub(crate) name: String,
    pub(crate) dut: Dut,
    /// Its file, which lasts as long as this does.
    pub(crate) path: PathBuf,
    pub(crate) liberty: Vec<PathBuf>,
    temporary: Option<Rc<TempPath>>,
}

pub(crate) fn bench_text(circuit: &Circuit) -> Result<String> {
    let mut text = Vec::new();
    stuckat_formats::write_bench(circuit, &mut text)?;
    Ok(String::from_utf8(text)?)
}

impl Workload {
    pub(crate) fn read(name: Option<&str>, path: &Path, liberty: &[PathBuf]) -> Result<Self> {
        let dut = Dut::read(path, &liberty.iter().fold(ReadOptions::default(), ReadOptions::liberty))?;
        let name = name.unwrap_or(dut.circuit().name()).to_owned();
        Ok(Self { name, dut, path: path.to_owned(), liberty: liberty.to_vec(), temporary: None })
    }

    /// It goes through a file, so that its faults are in the order that another process will find.
    fn of_bench(name: &str, text: &[u8]) -> Result<Self> {
        let mut file = tempfile::Builder::new().prefix("generated-").suffix(".bench").tempfile()?;
        file.write_all(text)?;
        let temporary = file.into_temp_path();
        let workload = Self::read(Some(name), &temporary, &[])?;
        Ok(Self { temporary: Some(Rc::new(temporary)), ..workload })
    }

    pub(crate) fn circuit(&self) -> &Circuit {
        self.dut.circuit()
    }

    /// Whether the `.bench` format holds all of it, so that it can be [copied](Self::copies).
    pub(crate) fn is_plain(&self) -> bool {
        self.path.extension().is_some_and(|extension| extension == "bench")
    }

    /// So many copies in one circuit, which share no net.
    pub(crate) fn copies(&self, count: usize) -> Result<Self> {
        if count == 1 {
            return Ok(self.clone());
        }
        let mut text = Vec::new();
        stuckat_generate::write_copies(&bench_text(self.circuit())?, count, &mut text)?;
        Self::of_bench(&format!("{count} × {}", self.name), &text)
    }
}

/// The benchmarks, and the circuits that the user named.
pub(crate) struct Catalogue {
    data: PathBuf,
    chosen: Vec<Workload>,
    chosen_stand_ins: bool,
    user_files: Vec<PathBuf>,
    /// Whether a generated circuit has stood in for a benchmark.
    stand_ins: Cell<bool>,
}

impl Catalogue {
    /// Finds the benchmarks, and checks the files that the options name.
    pub(crate) fn new(options: &Options) -> Result<Self> {
        let named = std::env::var_os("STUCKAT_DATA").filter(|folder| !folder.is_empty()).map(PathBuf::from);
        if let Some(folder) = &named {
            ensure!(folder.join("circuits").is_dir(), "STUCKAT_DATA: {} has no circuits folder", folder.display());
        }
        let files =
            options.circuits.iter().map(PathBuf::from).chain(options.liberty.iter().chain(&options.patterns).cloned());
        let mut catalogue = Self {
            data: named.unwrap_or_else(|| workspace().join("data/benchmarks")),
            chosen: Vec::new(),
            chosen_stand_ins: false,
            user_files: files.collect(),
            stand_ins: Cell::new(false),
        };
        catalogue.chosen = catalogue.find_all(options.circuits.iter().map(String::as_str), &options.liberty)?;
        catalogue.chosen_stand_ins = catalogue.take_stand_ins();
        if let Some(patterns) = &options.patterns {
            ensure!(catalogue.chosen.len() == 1, "--patterns is the test of one circuit, and --circuits names several");
            ensure!(!catalogue.chosen_stand_ins, "--patterns needs the benchmark itself; {HOW_TO_FETCH}");
            let file = catalogue.chosen[0].dut.read_test(patterns, &WaveOptions::default())?;
            ensure!(!file.test.is_empty(), "{} has no vectors", patterns.display());
        }
        Ok(catalogue)
    }

    /// The files and folders that decide what is measured.
    pub(crate) fn sources(&self) -> Vec<PathBuf> {
        self.user_files.iter().cloned().chain([self.data.join("circuits")]).collect()
    }

    pub(crate) fn has_benchmarks(&self) -> bool {
        let is_filled = std::fs::read_dir(self.data.join("circuits")).is_ok_and(|mut files| files.next().is_some());
        if self.chosen.is_empty() { is_filled } else { !self.chosen_stand_ins }
    }

    /// Whether a generated circuit has stood in since the last call.
    pub(crate) fn take_stand_ins(&self) -> bool {
        self.stand_ins.take() || self.chosen_stand_ins
    }

    /// The circuits of `--circuits`, else these benchmarks.
    pub(crate) fn workloads(&self, defaults: &[&str]) -> Result<Vec<Workload>> {
        if self.chosen.is_empty() { self.find_all(defaults.iter().copied(), &[]) } else { Ok(self.chosen.clone()) }
    }

    /// The first circuit of `--circuits`, else this benchmark.
    pub(crate) fn workload(&self, default: &str) -> Result<Workload> {
        Ok(self.workloads(&[default])?.swap_remove(0))
    }

    /// A published design, if it has been downloaded.
    pub(crate) fn design(&self, file: &str) -> Option<PathBuf> {
        Some(self.data.join("designs").join(file)).filter(|path| path.is_file())
    }

    fn find_all<'a>(&self, names: impl Iterator<Item = &'a str>, liberty: &[PathBuf]) -> Result<Vec<Workload>> {
        let mut workloads: Vec<Workload> = Vec::new();
        for name in names {
            let workload = self.find(name, liberty)?;
            match workloads.iter().find(|other| other.name == workload.name) {
                None => workloads.push(workload),
                // Benchmarks of one size have one stand-in.
                Some(other) => {
                    let is_same = other.path == workload.path || workload.temporary.is_some();
                    ensure!(is_same, "two circuits have the name {}", workload.name);
                }
            }
        }
        Ok(workloads)
    }

    /// A benchmark by name, or a circuit file. A generated circuit of like size stands in for a missing benchmark.
    fn find(&self, name: &str, liberty: &[PathBuf]) -> Result<Workload> {
        let file = format!("{name}.bench");
        let places = [self.data.join("circuits").join(&file), workspace().join("data/circuits").join(&file)];
        if let Some(path) = places.iter().find(|path| path.is_file()) {
            return Workload::read(Some(name), path, &[]);
        }
        if Path::new(name).is_file() {
            return Workload::read(None, Path::new(name), liberty);
        }
        let sizes = project_data("benchmark-sizes.tsv")?;
        let size = sizes.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix('\t')?.parse().ok());
        let gates: usize = size.with_context(|| format!("`{name}` is neither a benchmark nor a file"))?;
        self.stand_ins.set(true);
        Workload::of_bench(&format!("generated-{gates}"), bench_text(&stuckat_generate::generate(gates, 1))?.as_bytes())
    }
}
