//! A VCD file's scopes and variables, and which of them stand for the circuit's ports.

use hashbrown::{HashMap, HashSet};

use super::words::Words;
use crate::error::listed;
use crate::port_names::{bus_bit, bus_range};
use crate::{ReadError, limits};

/// A variable's code, and a bit of its value, counted from the right.
pub(super) type Tap = (String, usize);

struct Variable {
    code: String,
    left: i32,
    right: i32,
}

/// The variables of one name.
#[derive(Default)]
struct Namesakes {
    /// The codes of those that are a single bit, by its index.
    bits: HashMap<i32, String>,
    buses: Vec<Variable>,
}

#[derive(Default)]
pub(super) struct Scope {
    pub path: String,
    variables: HashMap<String, Namesakes>,
}

impl Scope {
    fn add(&mut self, name: &str, variable: Variable) {
        let namesakes = self.variables.entry_ref(name).or_default();
        if variable.left == variable.right {
            namesakes.bits.entry(variable.left).or_insert(variable.code);
        } else {
            namesakes.buses.push(variable);
        }
    }

    pub fn find(&self, name: &str) -> Option<Tap> {
        // A single bit is no bus, even one that is recorded bit by bit.
        if let Some(Namesakes { bits, .. }) = self.variables.get(name).filter(|it| it.bits.len() == 1) {
            return bits.values().next().map(|code| (code.clone(), 0));
        }
        let (bus, index) = bus_bit(name)?;
        let Namesakes { bits, buses } = self.variables.get(bus)?;
        if let Some(code) = bits.get(&index) {
            return Some((code.clone(), 0));
        }
        let variable = buses.iter().find(|it| (it.left.min(it.right)..=it.left.max(it.right)).contains(&index))?;
        Some((variable.code.clone(), index.abs_diff(variable.right) as usize))
    }

    /// How many of the ports it has. It goes by its own few variables, since every cell of a chip may be a scope.
    fn count(&self, ports: &PortsByVariable<'_>) -> usize {
        let candidates = self.variables.keys().filter_map(|variable| ports.get(variable.as_str())).flatten();
        candidates.filter(|port| self.find(port).is_some()).collect::<HashSet<_>>().len()
    }
}

type PortsByVariable<'a> = HashMap<&'a str, Vec<&'a str>>;

/// Lists each port under the names that its variable may have: its own, and its bus's.
fn by_variable<'a>(ports: &[&'a str]) -> PortsByVariable<'a> {
    let mut index = PortsByVariable::new();
    for &port in ports {
        let names = [port].into_iter().chain(bus_bit(port).map(|(bus, _)| bus));
        names.for_each(|name| index.entry(name).or_default().push(port));
    }
    index
}

pub(super) struct Header {
    /// Only those that have a variable named like a port, or that the user named.
    scopes: Vec<Scope>,
    pub timescale: Option<String>,
}

impl Header {
    /// Reads up to the values. Only variables that `ports` may need are kept, since a chip has millions.
    pub fn read(words: &mut Words, ports: &[&str], named: Option<&str>) -> Result<Self, ReadError> {
        let wanted = by_variable(ports);
        let (mut header, mut places) = (Self { scopes: Vec::new(), timescale: None }, HashMap::<String, usize>::new());
        let (mut path, mut lengths) = (String::new(), Vec::new());
        while words.advance()? {
            if !words.word.starts_with(b"$") {
                return Err(words.expected("a VCD command such as `$scope`"));
            }
            let command = words.word.clone();
            let fields = if command == b"$end" { Vec::new() } else { words.until_end()? };
            match (&command[..], &fields[..]) {
                (b"$enddefinitions", _) => return Ok(header),
                (b"$timescale", _) => header.timescale = Some(fields.concat()),
                (b"$scope", _) if lengths.len() >= limits::NESTING || path.len() > limits::SCOPE_BYTES => {
                    return Err(words.error("the scopes pass the limit for depth or length"));
                }
                (b"$scope", [_, name @ ..]) => {
                    lengths.push(path.len());
                    path.extend([if path.is_empty() { "" } else { "." }, name.concat().trim_start_matches('\\')]);
                }
                (b"$upscope", _) => path.truncate(lengths.pop().unwrap_or(0)),
                (b"$var", [_, width, code, name, range @ ..]) => {
                    let (name, variable) =
                        variable(width, code, name, &range.concat()).map_err(|cause| words.error(cause))?;
                    if wanted.contains_key(name) || named == Some(&path) {
                        let place = *places.entry_ref(&path).or_insert_with(|| {
                            header.scopes.push(Scope { path: path.clone(), ..Scope::default() });
                            header.scopes.len() - 1
                        });
                        header.scopes[place].add(name, variable);
                    }
                }
                (b"$var" | b"$scope", _) => return Err(words.error("the declaration is incomplete")),
                _ => {}
            }
        }
        Err(words.error("the file ends before `$enddefinitions`"))
    }

    /// The scope that the user named, or else the one that has all of `needed` and the most of `outputs`.
    pub fn scope(&self, named: Option<&str>, needed: &[&str], outputs: &[&str]) -> Result<&Scope, String> {
        let paths = |scopes: &[&Scope]| listed(scopes.iter().map(|scope| &*scope.path));
        let ports = [needed, outputs].map(by_variable);
        let score = |scope: &Scope| ports.each_ref().map(|ports| scope.count(ports));
        let best = self.scopes.iter().map(score).max();
        let mut fitting: Vec<&Scope> = self.scopes.iter().filter(|scope| Some(score(scope)) == best).collect();
        if let Some(named) = named {
            let missing =
                || format!("--scope: there is no scope `{named}` with variables; the best are {}", paths(&fitting));
            fitting = vec![self.scopes.iter().find(|scope| scope.path == named).ok_or_else(missing)?];
        }
        let first = fitting.first().ok_or_else(|| format!("no scope has any of {}", listed(needed.iter().copied())))?;
        let missing: Vec<&str> = needed.iter().copied().filter(|name| first.find(name).is_none()).collect();
        match (fitting.len(), missing.is_empty()) {
            (1, true) => Ok(first),
            (_, true) => Err(format!("several scopes fit the circuit: {}; choose with --scope PATH", paths(&fitting))),
            _ => Err(format!("scope `{}` has no variable for input {}", first.path, listed(missing.into_iter()))),
        }
    }
}

/// The range may be a word of its own or the end of the name. Without one, the bits count down to 0.
fn variable<'a>(width: &str, code: &str, name: &'a str, range: &str) -> Result<(&'a str, Variable), String> {
    let width = width.parse::<i32>().ok().filter(|&width| width >= 0).ok_or("the variable's width is not a number")?;
    let name = name.trim_start_matches('\\');
    let indices = |text| bus_range(text).or_else(|| bus_bit(text).map(|(bus, index)| (bus, index, index)));
    let (name, left, right) = match (indices(range), bus_range(name)) {
        (Some((_, left, right)), _) => (name, left, right),
        (_, Some(bus)) => bus,
        _ => bus_bit(name).filter(|_| width == 1).map_or((name, (width - 1).max(0), 0), |(bus, at)| (bus, at, at)),
    };
    Ok((name, Variable { code: code.to_owned(), left, right }))
}
