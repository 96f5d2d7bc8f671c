//! Numbers as people read them.

/// With commas between thousands.
pub fn count(number: impl Into<u64>) -> String {
    let digits = number.into().to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

pub fn mebibytes(bytes: u64) -> String {
    format!("{:.1} MiB", bytes as f64 / f64::from(1 << 20))
}

/// To about three figures, for a software driver and a GPU alike.
pub fn milliseconds(time: f64) -> String {
    let decimals = [100.0, 10.0, 1.0].iter().filter(|&&step| time.abs() < step).count();
    format!("{time:.decimals$} ms")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_and_rounded() {
        assert_eq!([0u32, 999, 1_000, 12_345_678].map(count), ["0", "999", "1,000", "12,345,678"]);
        assert_eq!(mebibytes(3 << 19), "1.5 MiB");
        assert_eq!([0.0123, 12.34, 456.7].map(milliseconds), ["0.012 ms", "12.3 ms", "457 ms"]);
    }
}
