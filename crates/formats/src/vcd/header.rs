//! A dump's declarations.

use hashbrown::{HashMap, HashSet};

use super::ports::{Ports, PortsByVariable, by_variable};
use super::scope::{Scope, Variable};
use super::words::Words;
use crate::port_names::{BusRange, bus_bit, bus_range};
use crate::{ReadError, Warning, limits};

/// The program that wrote the file, as far as that changes what the file means.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Writer {
    #[default]
    Unstated,
    Vhdl,
    Yosys,
    Other,
}

impl Writer {
    pub fn of(version: &[impl AsRef<str>]) -> Self {
        let has = |name: &str| version.iter().any(|word| word.as_ref().eq_ignore_ascii_case(name));
        let known = [("GHDL", Self::Vhdl), ("nvc", Self::Vhdl), ("Yosys", Self::Yosys)];
        known.into_iter().find(|(name, _)| has(name)).map_or(Self::Other, |(_, writer)| writer)
    }

    /// Whether a clock that leaves X has an edge, as it does for Verilog's `posedge` and `negedge`.
    pub fn has_edges_from_x(self) -> bool {
        !matches!(self, Self::Vhdl | Self::Yosys)
    }
}

#[derive(Default)]
pub(super) struct Header {
    /// Only those that have a variable named like a port, or that the user named.
    pub scopes: Vec<Scope>,
    places: HashMap<String, usize>,
    pub timescale: Option<String>,
    pub writer: Writer,
    pub warnings: Vec<Warning>,
}

/// Gathers a header. Only variables that the ports may need are kept, since a chip has millions.
pub(super) struct Declarations<'a> {
    pub header: Header,
    wanted: PortsByVariable<'a>,
    /// The last parts of the names that are paths.
    inner_names: HashSet<String>,
    /// The scope that the user named.
    named: Option<&'a str>,
    path: String,
    /// The length of the path outside each open scope.
    lengths: Vec<usize>,
}

impl<'a> Declarations<'a> {
    pub fn new(ports: &'a Ports<'a>, named: Option<&'a str>) -> Self {
        let wanted =
            by_variable(ports.needed().chain(&ports.outputs).chain(&ports.possible_clocks).chain(ports.inner()));
        let last_part = |path: &String| Some(path.rsplit_once('/')?.1.to_owned());
        let inner_names = by_variable(ports.inner()).keys().filter_map(last_part).collect();
        Self { header: Header::default(), wanted, inner_names, named, path: String::new(), lengths: Vec::new() }
    }

    pub fn open_scope(&mut self, name: &str) -> Result<(), &'static str> {
        if self.lengths.len() >= limits::NESTING || self.path.len() > limits::SCOPE_BYTES {
            return Err("the scopes pass the limit for depth or length");
        }
        self.lengths.push(self.path.len());
        self.path.extend([if self.path.is_empty() { "" } else { "." }, name.trim_start_matches('\\')]);
        Ok(())
    }

    pub fn close_scope(&mut self) {
        self.path.truncate(self.lengths.pop().unwrap_or(0));
    }

    /// Takes the fields of `$var`.
    pub fn add_variable(&mut self, fields: &[String], error: impl Fn(&str) -> ReadError) {
        let Self { header, wanted, path, .. } = self;
        match variable(fields) {
            Ok((name, variable)) => {
                // To each scope above, an inner net goes by its path from there.
                if !self.inner_names.is_empty() && self.inner_names.contains(&name.to_ascii_lowercase()) {
                    for outer in (1..self.lengths.len()).rev() {
                        let ends = self.lengths[outer + 1..].iter().copied().chain([path.len()]);
                        let parts =
                            self.lengths[outer..].iter().zip(ends).filter_map(|(&at, end)| path.get(at + 1..end));
                        let inner = parts.chain([name]).collect::<Vec<_>>().join("/");
                        if wanted.contains_key(&inner.to_ascii_lowercase()) {
                            header.scope(&path[..self.lengths[outer]]).add(&inner, variable.clone());
                        }
                    }
                }
                let is_named = self.named.is_some_and(|named| path.eq_ignore_ascii_case(named));
                if is_named || wanted.contains_key(&name.to_ascii_lowercase()) {
                    header.scope(path).add(name, variable);
                }
            }
            Err(cause) => {
                let name = fields.iter().rfind(|word| !word.starts_with('['));
                let name = name.map(|name| split_range(name).0.to_ascii_lowercase());
                if let Some(name) = name.filter(|name| wanted.contains_key(name)) {
                    header.scope(path).broken.insert(name, error(cause));
                }
                if header.warnings.is_empty() {
                    header.warnings.push(error(&format!("{cause}; such variables are skipped")));
                }
            }
        }
    }
}

impl Header {
    /// Reads a VCD file up to its values.
    pub fn read(words: &mut Words, ports: &Ports<'_>, named: Option<&str>) -> Result<Self, ReadError> {
        let mut declarations = Declarations::new(ports, named);
        while words.advance()? {
            if !words.word.starts_with(b"$") {
                return Err(words.expected("a VCD command such as `$scope`"));
            }
            let command = words.word.clone();
            let fields = if command == b"$end" { Vec::new() } else { words.until_end()? };
            match (&command[..], &fields[..]) {
                (b"$enddefinitions", _) => return Ok(declarations.header),
                (b"$version", _) => declarations.header.writer = Writer::of(&fields),
                (b"$timescale", _) => declarations.header.timescale = Some(fields.concat()),
                (b"$scope", []) => return Err(words.error("the declaration is incomplete")),
                (b"$scope", [_, name @ ..]) => {
                    declarations.open_scope(&name.concat()).map_err(|cause| words.error(cause))?;
                }
                (b"$upscope", _) => declarations.close_scope(),
                (b"$var", _) => declarations.add_variable(&fields, |cause| words.error(cause)),
                _ => {}
            }
        }
        Err(words.error("the file ends before `$enddefinitions`"))
    }

    fn scope(&mut self, path: &str) -> &mut Scope {
        let place = *self.places.entry_ref(path).or_insert_with(|| {
            self.scopes.push(Scope::new(path.to_owned()));
            self.scopes.len() - 1
        });
        &mut self.scopes[place]
    }
}

/// Reads the fields of `$var`. The range may be a word of its own or the end of the name.
fn variable(fields: &[String]) -> Result<(&str, Variable), &'static str> {
    let [_, width, code, name, range @ ..] = fields else { return Err("the declaration is incomplete") };
    // An extended file gives a bus's range in place of its width.
    if let ("", Some(range)) = split_range(width) {
        let name = split_range(name).0;
        return Ok((name, Variable { code: code.clone(), range, has_range: true }));
    }
    let width = width.parse::<i32>().ok().filter(|&width| width >= 0).ok_or("the variable's width is not a number")?;
    let whole_name = name.trim_start_matches('\\');
    let (name, range) = match (split_range(&range.concat()).1, split_range(name)) {
        (Some(range), _) => (whole_name, Some(range)),
        // `memory[3]` may be a whole word of many bits.
        (_, (_, Some(_))) if width != 1 && bus_bit(name).is_some() => (whole_name, None),
        (_, split) => split,
    };
    let unstated = BusRange { left: (width - 1).max(0), right: 0 };
    Ok((name, Variable { code: code.clone(), range: range.unwrap_or(unstated), has_range: range.is_some() }))
}

/// The two parts of `d[3:0]` or `d[3]`.
fn split_range(word: &str) -> (&str, Option<BusRange>) {
    let word = word.trim_start_matches('\\');
    let one_bit = || bus_bit(word).map(|(bus, index)| (bus, BusRange { left: index, right: index }));
    bus_range(word).or_else(one_bit).map_or((word, None), |(bus, range)| (bus, Some(range)))
}
