//! Lamps and further suns, through a bare host.

mod handles;
mod kept;
mod layers;
mod many;
mod results;
mod soft;

use antumbra::{CasterDesc, CasterId, MeshDesc, Method, PoseId};

use super::support::{Host, World, cube};

/// The two ways in which a light holds a caster.
const METHODS: [Method; 2] = [Method::Tile, Method::Pages];

/// A cube that only its one joint moves.
fn add_character(host: &mut Host) -> (CasterId, PoseId) {
    let (positions, indices) = cube();
    let skinned = MeshDesc::new(&positions, &indices).skin(&[0; 8], &[1.0; 8]);
    let (mesh, pose) =
        (host.shadows.add_mesh(&skinned).unwrap(), host.shadows.add_pose(1, 0).unwrap());
    (host.shadows.add_caster(&CasterDesc::new(mesh).pose(pose)).unwrap(), pose)
}

/// The usual boxes, of which the second has a tile and the others are in the pages.
fn add_usual(host: &mut Host) -> (World, Vec<CasterId>) {
    let world = World::usual();
    let casters = host.add(&world.boxes);
    host.set_methods(&casters[1..2], Method::Tile);
    (world, casters)
}
