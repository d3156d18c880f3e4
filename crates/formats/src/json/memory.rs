//! Yosys's memories. One `$mem_v2` has all the ports of one, with their parameters and pins side by side. Until
//! `memory_collect` has run, each port is a cell, and so is each run of initial words. That form stays small for a
//! large memory, since it does not list the words that have no contents.

use stuckat_design::{Bit, Edge, Memory, ONE, ObstacleKind, ReadPort, ReadRegister, WritePort, ZERO};
use stuckat_netlist::{Collision, DeclaredWords, Logic, WritePins};

use super::cells::{number, parameter};
use super::document::{CellData, MemoryData};
use super::module::{Problem, Translator};
use super::values::Signal;
use crate::limits::{BUS_WIDTH, MEMORY_BITS};

/// The cells that are parts of the memory that their `MEMID` names.
pub(super) const PARTS: [&str; 4] = ["$memrd", "$memrd_v2", "$memwr_v2", "$meminit_v2"];

/// One of the read ports or of the write ports of a cell.
#[derive(Clone, Copy)]
struct Port<'c> {
    cell: &'c CellData<'c>,
    /// What the names of its pins and parameters begin with.
    prefix: &'static str,
    number: usize,
    count: usize,
    line: usize,
}

impl<'c> Port<'c> {
    fn all(cell: &'c CellData<'c>, prefix: &'static str, line: usize) -> Result<impl Iterator<Item = Self>, Problem> {
        let count = number(cell, &[prefix, "PORTS"].concat())?;
        Ok((0..count).map(move |number| Self { cell, prefix, number, count, line }))
    }

    fn only(cell: &'c CellData<'c>, line: usize) -> Self {
        Self { cell, prefix: "", number: 0, count: 1, line }
    }

    /// Its part of a parameter that has so many bits for each port.
    fn bits(self, name: &str, size: usize) -> Result<Vec<Logic>, Problem> {
        parameter(self.cell, &[self.prefix, name].concat(), |value| value.part(self.number.checked_mul(size)?, size))
    }

    fn flag(self, name: &str) -> Result<bool, Problem> {
        Ok(self.bits(name, 1)? == [Logic::One])
    }

    /// A mask's flag for each of the write ports with those numbers. That of a port on its own may be cut short.
    fn mask(self, name: &str, writes: &[usize]) -> Result<Vec<bool>, Problem> {
        let bits = match self.prefix {
            "" => parameter(self.cell, name, |value| value.bits(value.0.len()))?,
            _ => self.bits(name, writes.len())?,
        };
        Ok(writes.iter().map(|&port| bits.get(port) == Some(&Logic::One)).collect())
    }
}

/// A memory with no ports and no contents, unless it is past the limit.
fn blank(width: usize, words: usize, first_address: i32) -> Result<Memory, Problem> {
    let bits = (width as u64).saturating_mul(words as u64);
    if bits == 0 {
        Err((ObstacleKind::Invalid, "it has no bits".to_owned()))
    } else if bits > MEMORY_BITS {
        Err((ObstacleKind::Limit, format!("it has {bits} bits, and the limit for a memory is {MEMORY_BITS}")))
    } else if width > BUS_WIDTH {
        Err((ObstacleKind::Limit, format!("its words have {width} bits, and the limit is {BUS_WIDTH}")))
    } else {
        let contents = DeclaredWords::blank(words, width);
        Ok(Memory { width, words, first_address, contents, reads: Vec::new(), writes: Vec::new() })
    }
}

impl Translator<'_> {
    /// A `$mem_v2`. Each list is checked against the file's own, so a few bytes cannot stand for many.
    pub fn memory(&mut self, cell: &CellData<'_>, line: usize) -> Result<Memory, Problem> {
        let first_address = parameter(cell, "OFFSET", |value| value.number())? as i32;
        let mut memory = blank(number(cell, "WIDTH")?, number(cell, "SIZE")?, first_address)?;
        for (address, word) in (first_address.into()..).zip(0..memory.words) {
            let bits = parameter(cell, "INIT", |value| value.part(word * memory.width, memory.width))?;
            memory.contents.set(address, &bits);
        }
        let numbers: Vec<usize> = (0..cell.signals("WR_CLK", number(cell, "WR_PORTS")?)?.len()).collect();
        for port in Port::all(cell, "WR_", line)? {
            self.add_write(&mut memory, port, &numbers)?;
        }
        for port in Port::all(cell, "RD_", line)? {
            self.add_read(&mut memory, port, &numbers)?;
        }
        Ok(memory)
    }

    /// A memory that is in [parts](PARTS).
    pub fn memory_of(
        &mut self,
        data: &MemoryData<'_>,
        parts: &[&CellData<'_>],
        line: usize,
    ) -> Result<Memory, Problem> {
        let mut memory = blank(data.width, data.size, data.start_offset)?;
        for cell in parts {
            if number(cell, "WIDTH")? != data.width {
                return Err((ObstacleKind::Unsupported, "it has a wide port; run `memory_collect`".to_owned()));
            }
        }
        let sorted = |model: &str, key: &str| {
            let cells = parts.iter().filter(|cell| cell.model.name() == model);
            let mut cells = cells.map(|&cell| Ok((number(cell, key)?, cell))).collect::<Result<Vec<_>, Problem>>()?;
            cells.sort_by_key(|entry| entry.0);
            Ok::<_, Problem>(cells.into_iter().unzip::<_, _, Vec<_>, Vec<_>>())
        };
        sorted("$meminit_v2", "PRIORITY")?.1.into_iter().try_for_each(|cell| initialise(&mut memory, cell))?;
        let (numbers, writes) = sorted("$memwr_v2", "PORTID")?;
        for cell in writes {
            self.add_write(&mut memory, Port::only(cell, line), &numbers)?;
        }
        for cell in parts.iter().filter(|cell| cell.model.name().starts_with("$memrd")) {
            self.add_read(&mut memory, Port::only(cell, line), &numbers)?;
        }
        memory.set_address_bits(memory.addresses().map(Vec::len).max().unwrap_or(0));
        Ok(memory)
    }

    /// The port's part of the bits on some pins, of which each port has so many.
    fn port_pins(&mut self, port: Port<'_>, name: &str, size: usize) -> Result<Vec<Bit>, Problem> {
        let all = port.cell.signals(&[port.prefix, name].concat(), port.count.saturating_mul(size))?;
        Ok(self.bits_of(&all[port.number * size..][..size], port.line))
    }

    fn edge(&mut self, port: Port<'_>) -> Result<Option<Edge>, Problem> {
        if !port.flag("CLK_ENABLE")? {
            return Ok(None);
        }
        Ok(Some(Edge { clock: self.port_pins(port, "CLK", 1)?[0], rising: port.flag("CLK_POLARITY")? }))
    }

    fn add_write(&mut self, memory: &mut Memory, port: Port<'_>, numbers: &[usize]) -> Result<(), Problem> {
        let pins = WritePins {
            address: self.port_pins(port, "ADDR", number(port.cell, "ABITS")?)?,
            enables: self.port_pins(port, "EN", memory.width)?,
            data: self.port_pins(port, "DATA", memory.width)?,
            wins_over: port.mask("PRIORITY_MASK", numbers)?[..memory.writes.len()].to_vec(),
        };
        memory.writes.push(WritePort { edge: self.edge(port)?, pins });
        Ok(())
    }

    fn add_read(&mut self, memory: &mut Memory, port: Port<'_>, writes: &[usize]) -> Result<(), Problem> {
        let address = self.port_pins(port, "ADDR", number(port.cell, "ABITS")?)?;
        let data = self.port_pins(port, "DATA", memory.width)?;
        let register = self.edge(port)?.map(|edge| self.register(port, edge, memory.width, writes)).transpose()?;
        memory.reads.push(ReadPort { address, data, register });
        Ok(())
    }

    fn register(
        &mut self,
        port: Port<'_>,
        edge: Edge,
        width: usize,
        writes: &[usize],
    ) -> Result<ReadRegister, Problem> {
        let collision = |flags| match flags {
            (true, _) => Collision::Unknown,
            (_, true) => Collision::New,
            _ => Collision::Old,
        };
        let undefined = port.mask("COLLISION_X_MASK", writes)?.into_iter();
        Ok(ReadRegister {
            edge,
            enable: self.port_pins(port, "EN", 1)?[0],
            reset: (self.port_pins(port, "SRST", 1)?[0], port.bits("SRST_VALUE", width)?),
            reset_needs_enable: port.flag("CE_OVER_SRST")?,
            asynchronous_reset: (self.port_pins(port, "ARST", 1)?[0], port.bits("ARST_VALUE", width)?),
            start: port.bits("INIT_VALUE", width)?,
            collisions: undefined.zip(port.mask("TRANSPARENCY_MASK", writes)?).map(collision).collect(),
        })
    }
}

/// Lays the words of a `$meminit_v2` over the contents. Those at addresses that the memory lacks are left out.
fn initialise(memory: &mut Memory, cell: &CellData<'_>) -> Result<(), Problem> {
    let constants = |port: &str, count: usize| {
        let value = |signal: &Signal| match *signal {
            Signal::Constant(ZERO) => Ok(Logic::Zero),
            Signal::Constant(ONE) => Ok(Logic::One),
            Signal::Constant(_) => Ok(Logic::X),
            Signal::Net(_) => Err((ObstacleKind::Unsupported, "its initial words are not constants".to_owned())),
        };
        cell.signals(port, count)?.iter().map(value).collect::<Result<Vec<_>, Problem>>()
    };
    let address = constants("ADDR", number(cell, "ABITS")?)?;
    let first = address.iter().rev().fold(0, |number, &bit| number << 1 | i32::from(bit == Logic::One));
    let enables = constants("EN", memory.width)?;
    let data = constants("DATA", number(cell, "WORDS")?.saturating_mul(memory.width))?;
    let addresses = memory.word_addresses();
    for (address, new) in (first.into()..).zip(data.chunks(memory.width)).filter(|it| addresses.contains(&it.0)) {
        let bits = memory.contents.get(address).zip(new).zip(&enables);
        let word: Vec<Logic> = bits.map(|((old, &new), &enable)| Logic::mux(enable, old, new)).collect();
        memory.contents.set(address, &word);
    }
    Ok(())
}
