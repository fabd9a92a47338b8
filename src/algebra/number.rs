//! XPath's numbers: to and from strings, and rounding.

/// XPath 1.0 §4.4: optional white space around an optional minus and a decimal, else NaN.
#[inline]
pub(crate) fn parse(text: &[u8]) -> f64 {
    // Up to 15 digits are exact in an `f64`.
    let add_digit =
        |sum: i64, byte: &u8| byte.is_ascii_digit().then(|| sum * 10 + i64::from(byte - b'0'));
    let whole = (1..=15).contains(&text.len()).then(|| text.iter().try_fold(0, add_digit));
    whole.flatten().map_or_else(|| parse_decimal(text), |whole| whole as f64)
}

fn parse_decimal(text: &[u8]) -> f64 {
    let start = text.iter().position(|byte| !is_space(*byte)).unwrap_or(0);
    let end = text.iter().rposition(|byte| !is_space(*byte)).map_or(0, |last| last + 1);
    let text = &text[start..end];
    let unsigned = text.strip_prefix(b"-").unwrap_or(text);
    if !unsigned.iter().all(|byte| byte.is_ascii_digit() || *byte == b'.') {
        return f64::NAN;
    }
    str::from_utf8(text).ok().and_then(|text| text.parse().ok()).unwrap_or(f64::NAN)
}

/// As [`parse`], and with the exponent that a number in JSON can have.
pub(crate) fn parse_json(text: &[u8]) -> f64 {
    match text {
        [b'-' | b'0'..=b'9', .., b'0'..=b'9']
            if text.iter().any(|byte| matches!(byte, b'e' | b'E')) =>
        {
            str::from_utf8(text).ok().and_then(|text| text.parse().ok()).unwrap_or(f64::NAN)
        }
        _ => parse(text),
    }
}

/// XPath 1.0 §4.2: the fewest digits that tell the number apart, and never an exponent.
pub(crate) fn format(number: f64) -> String {
    match number {
        f64::INFINITY => "Infinity".to_owned(),
        f64::NEG_INFINITY => "-Infinity".to_owned(),
        0.0 => "0".to_owned(),
        _ => number.to_string(),
    }
}

/// XPath 1.0 §4.4: halves go towards positive infinity, and the sign of a zero is kept.
pub(crate) fn round(number: f64) -> f64 {
    let floor = number.floor();
    (if number - floor >= 0.5 { floor + 1.0 } else { floor }).copysign(number)
}

/// XML's white space, which unlike ASCII's has no form feed.
#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parses_only_decimals() {
        for (text, number) in [(" 12\n", 12.0), ("-.5", -0.5), ("3.", 3.0), ("007", 7.0)] {
            assert_eq!(parse(text.as_bytes()), number);
        }
        for text in ["", " ", ".", "-", "+1", "1e3", "0x10", "1 2", "1.2.3", "inf", "- 1", "\x0c1"]
        {
            assert!(parse(text.as_bytes()).is_nan(), "{text:?}");
        }
    }

    #[test]
    fn formats_without_exponent_or_negative_zero() {
        let formatted = [1e21, -0.0, 1e-7, f64::NAN].map(format);
        assert_eq!(formatted, ["1000000000000000000000", "0", "0.0000001", "NaN"]);
    }

    #[test]
    fn rounds_halves_up() {
        let rounded = [2.5, -2.5, 0.499_999_999_999_999_94, -0.2, f64::INFINITY].map(round);
        assert_eq!(
            rounded.map(f64::to_bits),
            [3.0, -2.0, 0.0, -0.0, f64::INFINITY].map(f64::to_bits)
        );
    }
}
