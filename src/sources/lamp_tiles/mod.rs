//! A tile in perspective for each lamp and each caster that moves, in one atlas.

mod atlas;
mod layout;

pub(crate) use atlas::LampTiles;
