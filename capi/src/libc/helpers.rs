//! What gcc calls that Rust's runtime lacks. Those that Rust cannot write are in `helpers.c`.

use eos_core::base::call::Call;
use eos_system::report;

functions! {
    pub __ffsdi2(x: u64) -> u32 = if x == 0 { 0 } else { x.trailing_zeros() + 1 };
    __popcountsi2(x: u32) -> u32 = x.count_ones();
    __popcountdi2(x: u64) -> u32 = x.count_ones();
    __clrsbsi2(x: i32) -> u32 = (x ^ (x >> 31)).leading_zeros() - 1;
    __clrsbdi2(x: i64) -> u32 = (x ^ (x >> 63)).leading_zeros() - 1;

    // For -ftrapv.
    __addvsi3(x: i32, y: i32) -> i32 = fitting(x.checked_add(y), call!(__addvsi3));
    __addvdi3(x: i64, y: i64) -> i64 = fitting(x.checked_add(y), call!(__addvdi3));
    __subvsi3(x: i32, y: i32) -> i32 = fitting(x.checked_sub(y), call!(__subvsi3));
    __subvdi3(x: i64, y: i64) -> i64 = fitting(x.checked_sub(y), call!(__subvdi3));
    __mulvsi3(x: i32, y: i32) -> i32 = fitting(x.checked_mul(y), call!(__mulvsi3));
    __mulvdi3(x: i64, y: i64) -> i64 = fitting(x.checked_mul(y), call!(__mulvdi3));
    __negvsi2(x: i32) -> i32 = fitting(x.checked_neg(), call!(__negvsi2));
    __negvdi2(x: i64) -> i64 = fitting(x.checked_neg(), call!(__negvdi2));
    __absvsi2(x: i32) -> i32 = fitting(x.checked_abs(), call!(__absvsi2));
    __absvdi2(x: i64) -> i64 = fitting(x.checked_abs(), call!(__absvdi2));
}

/// The result, or else a report.
pub fn fitting<T>(result: Option<T>, call: Call) -> T {
    result.unwrap_or_else(|| report::panic_in_c(format_args!("integer overflow"), call))
}
