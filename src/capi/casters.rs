//! Casters.

use std::mem::MaybeUninit;

use super::input::{Tagged, bits, end_of, id, ids, init, known, limited, mirror, optional_id};
use super::input::{read, required, slice};
use super::status::{AntumbraShadows, AntumbraStatus, call, produce};
use super::values::*;
use super::vulkan::*;
use crate::error::{Result, require};
use crate::geometry::IDENTITY;
use crate::{CasterDesc, CasterId, Method, Part, limits};

/// How one caster's shadow is made. Casters of different methods mix in a frame. Lamps and further
/// suns obey TILE, PAGES and OFF, and choose for any other caster as ANTUMBRA_TECHNIQUE_AUTO would.
#[derive(Clone, Copy)]
#[repr(i32)]
pub enum AntumbraMethod {
    /// As each view's technique says.
    FromView = 0,
    /// A tile of its own in the atlas.
    Tile = 1,
    /// The view's scene map. That is cascades, unless the technique is another scene map.
    SceneMap = 2,
    /// The view's projector texture.
    Projector = 3,
    /// Flattened onto its plane by antumbra_record_planar.
    Planar = 4,
    /// No shadow on the world. It may still have a self-shadow.
    Off = 5,
    /// The view's pages, however small it is and however often it moves.
    Pages = 6,
}
mirror!(AntumbraMethod = Method: FromView, Tile, SceneMap, Projector, Planar, Off, Pages);

/// One mesh of a caster, and the range of the caster's pose that moves it. Start from antumbra_part.
#[repr(C)]
pub struct AntumbraPart {
    pub mesh: AntumbraMesh,
    /// The pose's joint that a skinned mesh's joint 0 stands for, or that a mesh without a skin
    /// follows. With ANTUMBRA_NONE, a skin starts at 0 and another mesh follows no joint.
    pub first_joint: u32,
    /// The pose's weight for the mesh's first morph target, or ANTUMBRA_NONE for its first, if any.
    pub first_weight: u32,
}

/// Meshes that share a transform, a pose and a tile.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct AntumbraCasterDesc {
    pub size: u32,
    pub part_count: u32,
    /// For a caster of several meshes.
    pub parts: *const AntumbraPart,
    /// For a caster of one mesh, in place of `parts`.
    pub mesh: AntumbraMesh,
    /// Optional: without it, the parts stay in their bind pose.
    pub pose: AntumbraPose,
    /// Optional: a model-space box that holds it in every pose. That saves joining its joints'
    /// boxes in each frame, at the price of a larger tile.
    pub bounds: *const AntumbraAabb,
    /// Optional: where its planar shadow lies. By default, the level plane through the origin.
    pub plane: *const AntumbraPlane,
    /// The identity by default. It may mirror, shear or flatten.
    pub world_from_model: [f32; 16],
    /// The matrix of antumbra_set_host_transforms to read instead, or ANTUMBRA_NONE (the default).
    pub host_transform: u32,
    pub method: MaybeUninit<AntumbraMethod>,
    /// Gives it a second tile, lit from near the camera, which only its own surface reads.
    pub self_shadow: VkBool32,
    /// Multiplies the texels across its tile, from 0.001 to 1000. 1 by default. Casters of high
    /// priority are also the last to be dropped.
    pub priority: f32,
    /// How far its tile's shadow extends along the frame's sunlight, in world units. With 0 (the
    /// default), to the end of the scene's bounds or, without them, for 100 m or 12 times its size.
    pub reach: f32,
    /// Not read: programs of an earlier release may leave anything here.
    pub padding: u32,
    /// The layers that it is in, as bits. Only the first by default, and 0 stands for that too. It
    /// casts unless the view ignores all of them, or the light does.
    pub layers: u32,
    /// Leave it 0.
    pub reserved: u32,
}

// SAFETY: it is `repr(C)`, starts with its size, and may be zero.
unsafe impl Tagged for AntumbraCasterDesc {
    const NAME: &'static str = "AntumbraCasterDesc";
    const FIRST_SIZE: usize = end_of!(reach);

    fn set_defaults(&mut self) {
        self.world_from_model = bytemuck::cast(IDENTITY);
        (self.host_transform, self.priority, self.layers) = (ANTUMBRA_NONE, 1.0, 1);
    }
}

/// # Safety
/// As the header asks.
unsafe fn describe<T>(
    desc: *const AntumbraCasterDesc,
    apply: impl FnOnce(&CasterDesc<'_>) -> Result<T>,
) -> Result<T> {
    // SAFETY: as the caller promises.
    unsafe {
        let desc = read(desc)?;
        require!(
            (desc.mesh == 0) != (desc.part_count == 0),
            InvalidInput,
            "a caster needs a mesh or parts, and not both"
        );
        let parts = limited(desc.parts, (desc.part_count, limits::PARTS), "parts")?;
        let parts = parts.iter().map(|&AntumbraPart { mesh, first_joint, first_weight }| {
            let part = with(Part::new(id(mesh)), optional_index(first_joint), Part::first_joint);
            with(part, optional_index(first_weight), Part::first_weight)
        });
        let parts: Vec<_> = parts.chain(optional_id(desc.mesh).map(Part::new)).collect();
        let mut caster = CasterDesc::from_parts(&parts)
            .transform(bytemuck::cast(desc.world_from_model))
            .method(known(desc.method)?)
            .self_shadow(desc.self_shadow != 0)
            .priority(desc.priority);
        caster = with(caster, optional_id(desc.pose), CasterDesc::pose);
        caster = with(caster, optional_index(desc.host_transform), CasterDesc::host_transform);
        caster = with(caster, (desc.reach != 0.0).then_some(desc.reach), CasterDesc::reach);
        caster = with(caster, (desc.layers != 0).then_some(desc.layers), CasterDesc::layers);
        caster = with(caster, desc.bounds.as_ref().map(Into::into), CasterDesc::bounds);
        apply(&with(caster, desc.plane.as_ref().map(Into::into), CasterDesc::plane))
    }
}

/// A part with the defaults, which are not zero.
#[unsafe(no_mangle)]
pub extern "C" fn antumbra_part(mesh: AntumbraMesh) -> AntumbraPart {
    AntumbraPart { mesh, first_joint: ANTUMBRA_NONE, first_weight: ANTUMBRA_NONE }
}

/// Sets the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn antumbra_init_caster_desc(desc: *mut AntumbraCasterDesc, size: usize) {
    // SAFETY: as the header asks.
    unsafe { init(desc, size) }
}

/// Adds a caster to every view.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn antumbra_add_caster(
    shadows: Option<&mut AntumbraShadows>,
    desc: *const AntumbraCasterDesc,
    caster: Option<&mut AntumbraCaster>,
) -> AntumbraStatus {
    // SAFETY: as the header asks.
    produce(shadows, (caster, "caster"), |shadows| unsafe {
        describe(desc, |desc| shadows.add_caster(desc)).map(bits)
    })
}

/// Describes a caster anew, as when it changes its parts or its bounds. It keeps its handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn antumbra_set_caster(
    shadows: Option<&mut AntumbraShadows>,
    caster: AntumbraCaster,
    desc: *const AntumbraCasterDesc,
) -> AntumbraStatus {
    // SAFETY: as the header asks.
    call(shadows, |shadows| unsafe { describe(desc, |desc| shadows.set_caster(id(caster), desc)) })
}

/// Moves some casters, with an affine matrix for each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn antumbra_set_transforms(
    shadows: Option<&mut AntumbraShadows>,
    count: u32,
    casters: *const AntumbraCaster,
    world_from_model: *const f32,
) -> AntumbraStatus {
    // SAFETY: as the header asks.
    call(shadows, |shadows| unsafe {
        let matrices = slice(world_from_model.cast(), count as usize, "world_from_model")?;
        shadows.set_transforms(ids(casters, count, "casters")?, matrices)
    })
}

/// Changes a caster's `method`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn antumbra_set_method(
    shadows: Option<&mut AntumbraShadows>,
    caster: AntumbraCaster,
    method: MaybeUninit<AntumbraMethod>,
) -> AntumbraStatus {
    // SAFETY: C passes an integer.
    call(shadows, |shadows| shadows.set_method(id(caster), unsafe { known(method) }?))
}

/// Changes a caster's `self_shadow`.
#[unsafe(no_mangle)]
pub extern "C" fn antumbra_set_self_shadow(
    shadows: Option<&mut AntumbraShadows>,
    caster: AntumbraCaster,
    enabled: VkBool32,
) -> AntumbraStatus {
    call(shadows, |shadows| shadows.set_self_shadow(id(caster), enabled != 0))
}

/// Changes a caster's `plane`.
#[unsafe(no_mangle)]
pub extern "C" fn antumbra_set_plane(
    shadows: Option<&mut AntumbraShadows>,
    caster: AntumbraCaster,
    plane: Option<&AntumbraPlane>,
) -> AntumbraStatus {
    call(shadows, |shadows| shadows.set_plane(id(caster), required(plane, "plane")?.into()))
}

/// Puts a caster in exactly these layers. So with 0 it is in none, and casts nothing.
#[unsafe(no_mangle)]
pub extern "C" fn antumbra_set_layers(
    shadows: Option<&mut AntumbraShadows>,
    caster: AntumbraCaster,
    layers: u32,
) -> AntumbraStatus {
    call(shadows, |shadows| shadows.set_layers(id(caster), layers))
}

/// Removes a caster.
#[unsafe(no_mangle)]
pub extern "C" fn antumbra_remove_caster(
    shadows: Option<&mut AntumbraShadows>,
    caster: AntumbraCaster,
) -> AntumbraStatus {
    call(shadows, |shadows| shadows.remove_caster(id(caster)))
}

/// The number that shaders know a caster by. A later caster may reuse it once this one is removed.
/// For 0 it is ANTUMBRA_NONE, which shaders know as ANTUMBRA_NO_CASTER.
#[unsafe(no_mangle)]
pub extern "C" fn antumbra_shader_id(caster: AntumbraCaster) -> u32 {
    optional_id(caster).map_or(ANTUMBRA_NONE, CasterId::shader_id)
}
