//! Parsers for options' values.

use std::ffi::{OsStr, OsString};
use std::ops::RangeInclusive;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use glam::DVec3;

/// One of a table's values, by its name.
pub fn named<T: Copy + Send + Sync>(
    table: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(table.iter().map(|&(name, _)| name)).try_map(move |given| {
        table.iter().find(|(name, _)| *name == given).map(|&(_, value)| value).ok_or("unknown name")
    })
}

/// The name of one of a table's values.
pub fn name_of<T: PartialEq>(table: &[(&'static str, T)], value: T) -> &'static str {
    table.iter().find(|(_, known)| *known == value).map_or("unknown", |&(name, _)| name)
}

/// `--name=value`, which stays one option whatever the value holds.
pub fn option(name: &str, value: impl AsRef<OsStr>) -> OsString {
    let mut option = OsString::from(format!("--{name}="));
    option.push(value);
    option
}

pub fn finite(text: &str) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|&number: &f64| (number as f32).is_finite());
    number.ok_or_else(|| format!("\"{text}\" is not a finite number"))
}

pub fn within(range: RangeInclusive<f32>) -> impl Fn(&str) -> Result<f32, String> + Clone {
    move |text| {
        let number = Some(finite(text)? as f32).filter(|number| range.contains(number));
        number.ok_or_else(|| format!("it must be from {} to {}", range.start(), range.end()))
    }
}

pub fn vector(text: &str) -> Result<DVec3, String> {
    match text.split(',').collect::<Vec<_>>()[..] {
        [x, y, z] => Ok(DVec3::new(finite(x)?, finite(y)?, finite(z)?)),
        _ => Err("a vector is three numbers, as in -1,2.5,0".into()),
    }
}

pub fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.parse().ok().filter(|&side| side > 0);
    let size =
        text.split_once(['x', 'X']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.ok_or_else(|| "a size is a width and a height above zero, as in 1280x720".into())
}
