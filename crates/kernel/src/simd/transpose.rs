//! Turns 512 words, one for each lane, into 64 words of 512 lanes, and back.

use super::lanes::Lanes;

/// Transposes eight 64 by 64 bit matrices at once, one in each part of the rows.
#[inline(always)]
pub fn transpose(rows: &mut [Lanes; 64]) {
    swap_blocks::<32>(rows, 0x0000_0000_ffff_ffff);
    swap_blocks::<16>(rows, 0x0000_ffff_0000_ffff);
    swap_blocks::<8>(rows, 0x00ff_00ff_00ff_00ff);
    swap_blocks::<4>(rows, 0x0f0f_0f0f_0f0f_0f0f);
    swap_blocks::<2>(rows, 0x3333_3333_3333_3333);
    swap_blocks::<1>(rows, 0x5555_5555_5555_5555);
}

#[inline(always)]
fn swap_blocks<const SIZE: usize>(rows: &mut [Lanes; 64], low_columns: u64) {
    for pair in 0..32 {
        let upper = pair / SIZE * 2 * SIZE + pair % SIZE;
        // Keeps the compiler from vectorising across rows, with gathers, when each row is a vector already.
        let rows = std::hint::black_box(&mut *rows);
        let mut top = rows[upper];
        let mut bottom = rows[upper + SIZE];
        for part in 0..8 {
            let swapped = (top.0[part] >> SIZE ^ bottom.0[part]) & low_columns;
            top.0[part] ^= swapped << SIZE;
            bottom.0[part] ^= swapped;
        }
        rows[upper] = top;
        rows[upper + SIZE] = bottom;
    }
}

#[cfg(test)]
mod tests {
    use stuckat_netlist::SplitMix64;

    use super::*;

    #[test]
    fn transpose_swaps_rows_and_columns_in_each_part() {
        let mut random = SplitMix64::new(7);
        let before: [Lanes; 64] = std::array::from_fn(|_| Lanes(std::array::from_fn(|_| random.next_u64())));
        let mut after = before;
        transpose(&mut after);
        for (row, lane) in (0..64).flat_map(|row| (0..512).map(move |lane| (row, lane))) {
            assert_eq!(after[row].get(lane), before[lane % 64].get(lane / 64 * 64 + row));
        }
    }
}
