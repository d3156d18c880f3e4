//! A pool of sparse bitmaps, on the ideas of Zaychenko, Parfentiy and Kteiman. Their own structure is `flp-sorted`.
//!
//! A pool owns the memory of every set, in classes by size. An operation bounds its result and has a block that is
//! large enough before it starts, and adds the gate's own faults on its way. Faults that travel together have nearby
//! numbers, so the unit of storage is a *line* of 512 faults, with a bit for each. 64 lines make a *page*.

mod line;
mod page;
mod pool;

use std::hint::select_unpredictable;

use stuckat_core::fault_set::{FaultSet, Neighbours, Operation};

use pool::Page;
pub use pool::Pool;

/// The groups of 32 faults in a page.
const PAGE_GROUPS: u32 = (line::GROUPS * pool::LINES) as u32;

/// A sparse bitmap in the pool. The parameters turn off one of its ideas each, to measure what that one is worth.
#[derive(Debug, Default)]
pub struct PooledSet<const REUSE: bool = true, const BOUNDS: bool = true, const FUSION: bool = true> {
    /// The members, if all faults fit one page.
    only: Page,
    /// Otherwise the pages that have members, with their numbers, which rise.
    pages: Vec<(u32, Page)>,
}

impl<const REUSE: bool, const BOUNDS: bool, const FUSION: bool> PooledSet<REUSE, BOUNDS, FUSION> {
    #[inline(always)]
    fn update_page(
        page: &mut Page,
        operation: Operation,
        operands: [&Page; 2],
        own: Neighbours,
        pool: &mut Pool<REUSE>,
    ) -> bool {
        if REUSE && (FUSION || own.bits == 0) {
            return page.combine::<REUSE, BOUNDS>(operation, operands, own, pool);
        }
        let mut result = Page::default();
        result.combine::<REUSE, BOUNDS>(operation, operands, if FUSION { own } else { Neighbours::NONE }, pool);
        if !FUSION && own.bits != 0 {
            result.edit(Operation::Union, own, pool);
        }
        let differs = !result.equals(page, pool);
        std::mem::replace(page, result).release(pool);
        differs
    }

    /// Merges the three lists of pages.
    #[inline(always)]
    fn update_pages(
        &mut self,
        operation: Operation,
        mut operands: [&[(u32, Page)]; 2],
        own: Neighbours,
        pool: &mut Pool<REUSE>,
    ) -> bool {
        const END: u32 = u32::MAX;
        let first = |pages: &[(u32, Page)]| pages.first().map_or(END, |&(number, _)| number);
        let (mut own_page, mut at, mut differs) = (if own.bits == 0 { END } else { own.group / PAGE_GROUPS }, 0, false);
        loop {
            let old = first(&self.pages[at..]);
            let number = first(operands[0]).min(first(operands[1])).min(own_page).min(old);
            if number == END {
                return differs;
            }
            let pages = operands.each_mut().map(|pages| {
                if first(pages) == number { pages.split_off_first().map(|&(_, page)| page) } else { None }
                    .unwrap_or_default()
            });
            let own = select_unpredictable(own_page == number, own, Neighbours::NONE);
            own_page = if own_page == number { END } else { own_page };
            if old != number {
                if own.bits == 0
                    && operation.bound(usize::from(!pages[0].is_empty()), usize::from(!pages[1].is_empty())) == 0
                {
                    continue;
                }
                self.pages.insert(at, (number, Page::default()));
            }
            differs |= Self::update_page(&mut self.pages[at].1, operation, pages.each_ref(), own, pool);
            if self.pages[at].1.is_empty() {
                self.pages.remove(at).1.release(pool);
            } else {
                at += 1;
            }
        }
    }

    /// Where the group's page is in the list, or else where it belongs.
    #[inline(always)]
    fn find_page(&self, group: u32) -> Result<usize, usize> {
        self.pages.binary_search_by_key(&(group / PAGE_GROUPS), |&(number, _)| number)
    }

    fn edit(&mut self, operation: Operation, fault: Neighbours, pool: &mut Pool<REUSE>) {
        if !pool.has_many_pages {
            return self.only.edit(operation, fault, pool);
        }
        let at = self.find_page(fault.group).unwrap_or_else(|at| {
            self.pages.insert(at, (fault.group / PAGE_GROUPS, Page::default()));
            at
        });
        self.pages[at].1.edit(operation, fault, pool);
        if self.pages[at].1.is_empty() {
            self.pages.remove(at).1.release(pool);
        }
    }
}

impl<const REUSE: bool, const BOUNDS: bool, const FUSION: bool> FaultSet for PooledSet<REUSE, BOUNDS, FUSION> {
    type Pool = Pool<REUSE>;

    fn pool(faults: usize) -> Self::Pool {
        Pool::new(faults)
    }

    #[inline(always)]
    fn update(&mut self, operation: Operation, a: &Self, b: &Self, own: Neighbours, pool: &mut Self::Pool) -> bool {
        if pool.has_many_pages {
            self.update_pages(operation, [&a.pages, &b.pages], own, pool)
        } else {
            Self::update_page(&mut self.only, operation, [&a.only, &b.only], own, pool)
        }
    }

    fn insert(&mut self, fault: u32, pool: &mut Self::Pool) {
        self.edit(Operation::Union, Neighbours::only(fault), pool);
    }

    fn remove(&mut self, fault: u32, pool: &mut Self::Pool) {
        self.edit(Operation::Difference, Neighbours::only(fault), pool);
    }

    #[inline(always)]
    fn among(&self, faults: Neighbours, pool: &Self::Pool) -> u32 {
        if pool.has_many_pages {
            self.find_page(faults.group).map_or(0, |at| self.pages[at].1.among(faults, pool))
        } else {
            self.only.among(faults, pool)
        }
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.only.is_empty() & self.pages.is_empty()
    }

    #[inline(always)]
    fn equals(&self, other: &Self, pool: &Self::Pool) -> bool {
        self.only.equals(&other.only, pool)
            && self.pages.len() == other.pages.len()
            && self.pages.iter().zip(&other.pages).all(|(a, b)| a.0 == b.0 && a.1.equals(&b.1, pool))
    }

    fn for_each(&self, pool: &Self::Pool, mut visit: impl FnMut(u32)) {
        for (number, page) in [(0, self.only)].iter().chain(&self.pages) {
            page.for_each(number * PAGE_GROUPS, pool, &mut visit);
        }
    }
}

#[cfg(test)]
mod tests {
    use stuckat_testkit::set_suite::check_fault_set;

    use super::PooledSet;

    #[test]
    fn agrees_with_the_model() {
        check_fault_set::<PooledSet>();
    }

    #[test]
    fn agrees_with_the_model_without_each_idea() {
        check_fault_set::<PooledSet<false, true, true>>();
        check_fault_set::<PooledSet<true, false, true>>();
        check_fault_set::<PooledSet<true, true, false>>();
    }
}
