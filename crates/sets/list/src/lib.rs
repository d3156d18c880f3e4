//! Fault sets as ordered linked lists: the classical structure of deductive simulation.

use stuckat_core::fault_set::{FaultSet, Neighbours, Operation};

/// The cell that ends every list. Its fault is above all others, so a merge needs no test for the end.
const END: u32 = 0;
const NO_FAULT: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Cell {
    fault: u32,
    next: u32,
}

/// The cells of all lists. They lie in one array, so a link takes four bytes and none costs a call of the allocator.
#[derive(Debug)]
pub struct Cells {
    cells: Vec<Cell>,
    free: u32,
}

impl Cells {
    #[inline(always)]
    fn get(&self, at: u32) -> Cell {
        self.cells[at as usize]
    }

    #[inline]
    fn take(&mut self, cell: Cell) -> u32 {
        if self.free == END {
            self.cells.push(cell);
            return u32::try_from(self.cells.len() - 1).expect("the lists have fewer than 2^32 cells");
        }
        let at = self.free;
        self.free = std::mem::replace(&mut self.cells[at as usize], cell).next;
        at
    }

    fn faults(&self, head: u32) -> impl Iterator<Item = u32> {
        let cells = std::iter::successors(Some(self.get(head)), |cell| Some(self.get(cell.next)));
        cells.map(|cell| cell.fault).take_while(|&fault| fault != NO_FAULT)
    }
}

/// A singly linked list in rising order.
#[derive(Debug, Default)]
pub struct ListSet {
    head: u32,
    /// The last cell, so that any end of the list is freed in one step.
    last: u32,
}

/// Writes a result over a list's own cells, and notes whether that changes any.
struct Rewriter<'a> {
    list: &'a mut ListSet,
    cells: &'a mut Cells,
    previous: u32,
    at: u32,
    has_changed: bool,
}

impl Rewriter<'_> {
    #[inline(always)]
    fn push(&mut self, fault: u32) {
        if self.at == END {
            self.at = self.cells.take(Cell { fault: NO_FAULT, next: END });
            self.list.link(self.previous, self.at, self.cells);
        }
        let cell = &mut self.cells.cells[self.at as usize];
        self.has_changed |= std::mem::replace(&mut cell.fault, fault) != fault;
        (self.previous, self.at) = (self.at, cell.next);
    }

    /// Keeps the faults that are in `a` alone, in both or in `b` alone, as told, and those of `own`.
    #[inline(always)]
    fn merge<const A: bool, const BOTH: bool, const B: bool>(&mut self, a: u32, b: u32, own: Neighbours) {
        let (mut a, mut b) = (self.cells.get(a), self.cells.get(b));
        for limit in own.faults().chain([NO_FAULT]) {
            while a.fault.min(b.fault) < limit && (A || b.fault != NO_FAULT) && (B || a.fault != NO_FAULT) {
                let (x, y) = (a.fault, b.fault);
                if (A && x < y) || (BOTH && x == y) || (B && x > y) {
                    self.push(x.min(y));
                }
                if x <= y {
                    a = self.cells.get(a.next);
                }
                if y <= x {
                    b = self.cells.get(b.next);
                }
            }
            if limit != NO_FAULT {
                self.push(limit);
                [a, b] = [a, b].map(|cell| if cell.fault == limit { self.cells.get(cell.next) } else { cell });
            }
        }
    }

    #[inline(always)]
    fn finish(self) -> bool {
        if self.at != END {
            self.cells.cells[self.list.last as usize].next = std::mem::replace(&mut self.cells.free, self.at);
            self.list.link(self.previous, END, self.cells);
        }
        self.list.last = self.previous;
        self.has_changed || self.at != END
    }
}

impl ListSet {
    /// Makes `next` follow `previous`, or head the list if that is [`END`].
    #[inline(always)]
    fn link(&mut self, previous: u32, next: u32, cells: &mut Cells) {
        *if previous == END { &mut self.head } else { &mut cells.cells[previous as usize].next } = next;
    }

    /// The last cell below the fault, and the one after it.
    #[inline]
    fn find(&self, fault: u32, cells: &Cells) -> (u32, u32) {
        let (mut previous, mut at) = (END, self.head);
        while cells.get(at).fault < fault {
            (previous, at) = (at, cells.get(at).next);
        }
        (previous, at)
    }
}

impl FaultSet for ListSet {
    type Pool = Cells;

    fn pool(_: usize) -> Cells {
        Cells { cells: vec![Cell { fault: NO_FAULT, next: END }], free: END }
    }

    #[inline(always)]
    fn update(&mut self, operation: Operation, a: &Self, b: &Self, own: Neighbours, cells: &mut Cells) -> bool {
        let mut out = Rewriter { at: self.head, previous: END, has_changed: false, list: self, cells };
        match operation {
            Operation::Union => out.merge::<true, true, true>(a.head, b.head, own),
            Operation::Intersection => out.merge::<false, true, false>(a.head, b.head, own),
            Operation::Difference => out.merge::<true, false, false>(a.head, b.head, own),
        }
        out.finish()
    }

    fn insert(&mut self, fault: u32, cells: &mut Cells) {
        let goes_last = self.last != END && cells.get(self.last).fault < fault;
        let (previous, next) = if goes_last { (self.last, END) } else { self.find(fault, cells) };
        if cells.get(next).fault != fault {
            let at = cells.take(Cell { fault, next });
            self.link(previous, at, cells);
            self.last = if next == END { at } else { self.last };
        }
    }

    fn remove(&mut self, fault: u32, cells: &mut Cells) {
        let (previous, at) = self.find(fault, cells);
        if cells.get(at).fault == fault {
            self.link(previous, cells.get(at).next, cells);
            self.last = if at == self.last { previous } else { self.last };
            cells.cells[at as usize].next = std::mem::replace(&mut cells.free, at);
        }
    }

    #[inline(always)]
    fn among(&self, faults: Neighbours, cells: &Cells) -> u32 {
        let first = 32 * faults.group + faults.bits.trailing_zeros();
        if cells.get(self.last).fault < first { 0 } else { faults.bits_in(cells.faults(self.find(first, cells).1)) }
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.head == END
    }

    #[inline]
    fn equals(&self, other: &Self, cells: &Cells) -> bool {
        cells.faults(self.head).eq(cells.faults(other.head))
    }

    fn for_each(&self, cells: &Cells, visit: impl FnMut(u32)) {
        cells.faults(self.head).for_each(visit);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_model() {
        stuckat_testkit::set_suite::check_fault_set::<super::ListSet>();
    }
}
