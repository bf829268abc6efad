//! The real numbers of `--rdl`, which are kept exactly as whole millionths.

const PLACES: usize = 6;

/// What stands for 1.
pub(super) const UNIT: i64 = 10_i64.pow(PLACES as u32);

/// What a strict comparison leaves between its sides, as in clingo-dl.
pub(super) const GAP: i64 = UNIT / 100_000;

/// A number in decimal notation: `digits` times ten to the power of `exponent`.
pub(super) struct Decimal {
    /// Absent if there are too many of them.
    digits: Option<i64>,
    exponent: i64,
}

impl Decimal {
    /// Reads a text such as `-1.5` or `2e-3`.
    pub fn parse(text: &str) -> Option<Decimal> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let all = [whole, fraction].concat();
        if all.is_empty() || !all.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let exponent = i64::from(exponent.parse::<i32>().ok()?);
        let significant = all.trim_end_matches('0');
        if significant.is_empty() {
            return Some(Decimal { digits: Some(0), exponent: 0 });
        }
        let sign = if mantissa.starts_with('-') { -1 } else { 1 };
        Some(Decimal {
            digits: significant.parse::<i64>().ok().map(|digits| sign * digits),
            exponent: exponent + whole.len() as i64 - significant.len() as i64,
        })
    }

    /// The number in millionths, or in ones, unless that is no whole number of 64 bits.
    pub fn scaled(&self, is_real: bool) -> Option<i64> {
        let exponent = self.exponent + if is_real { PLACES as i64 } else { 0 };
        self.digits?.checked_mul(10_i64.checked_pow(exponent.try_into().ok()?)?)
    }
}

/// A number of millionths with all its decimal places, such as `-1.500000`.
pub(crate) fn spell(value: i64) -> String {
    let sign = if value < 0 { "-" } else { "" };
    format!("{sign}{}.{:0PLACES$}", (value / UNIT).abs(), (value % UNIT).abs())
}

pub(crate) fn to_float(value: i64) -> f64 {
    value as f64 / UNIT as f64
}
