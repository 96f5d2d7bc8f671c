//! How the lamps' pool is cut into slots, and the blocks that tell shaders.

use ash::vk::Format;

use super::layout::{ANTUMBRA_FACES, AntumbraLampPageLookup, LampPool};
use crate::gpu::Device;
use crate::limits;
use crate::view::{Inputs, Viewpoint, narrow};

/// A page's usual side, and the most pages along the pool's. A larger pool has larger pages.
const PAGE_SIDE: u32 = 64;
const MOST_ACROSS: u32 = 64;
/// A small pool has smaller ones, and about this many along its side.
const FEWEST_ACROSS: u32 = 16;
const SMALLEST_PAGE: u32 = 16;

/// The pool has roots for a power of two of lamps, and at least so many.
const FEWEST_LAMPS: u32 = 16;
/// It is cut anew for fewer lamps only once it has so many times too many.
const SPARE_LAMPS: u32 = 8;
/// The roots take about one part in so many of it, unless that would make them too small.
const ROOT_PARTS: u32 = 8;

/// The nodes that there is room for, for each page. Most are siblings that turn out not to be wanted.
const NODES_A_PAGE: u32 = 16;
/// What is nearer to a lamp than this is flattened onto it.
const BULB_METRES: f32 = 1e-3;

/// Sides are in texels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Slots {
    pub side: u32,
    page_side: u32,
    root_side: u32,
    /// The texels on each side of a page that repeat its neighbours', for the filter.
    border: u32,
    lamps: u32,
}

impl Slots {
    pub fn new(device: &Device, viewpoint: &Viewpoint) -> Self {
        Self::for_view(
            device,
            viewpoint,
            viewpoint.lamps.slots.next_power_of_two().max(FEWEST_LAMPS),
        )
    }

    pub fn suit(self, device: &Device, viewpoint: &Viewpoint) -> bool {
        let needed = Self::new(device, viewpoint).lamps;
        (needed..needed * SPARE_LAMPS).contains(&self.lamps)
            && self == Self::for_view(device, viewpoint, self.lamps)
    }

    fn for_view(device: &Device, viewpoint: &Viewpoint, lamps: u32) -> Self {
        let side = viewpoint.lamps.pool_size.min(device.largest_attachment());
        Self::cut(side, viewpoint.filter_radius() as u32 + 1, lamps)
    }

    /// Every face has a root, so that no lamp can go out. The pool grows if those would take over half of it.
    fn cut(side: u32, border: u32, lamps: u32) -> Self {
        let (faces, smallest_root) = (lamps * ANTUMBRA_FACES, (2 * border + 4).max(8));
        let side = side.max((2 * faces).isqrt() * smallest_root).max(4 * SMALLEST_PAGE);
        let usual = 1 << (side / FEWEST_ACROSS).clamp(SMALLEST_PAGE, PAGE_SIDE).ilog2();
        let page_side = side.div_ceil(MOST_ACROSS).next_multiple_of(SMALLEST_PAGE).max(usual);
        let root_side =
            (side * side / ROOT_PARTS / faces).isqrt().min(page_side / 2).max(smallest_root);
        Self { side, page_side, root_side, border, lamps }
    }

    pub fn faces(self) -> u32 {
        self.lamps * ANTUMBRA_FACES
    }

    /// Those that are not roots.
    pub fn pages(self) -> u32 {
        (self.side / self.page_side) * (self.roots_top() / self.page_side)
    }

    pub fn count(self) -> u32 {
        self.faces() + self.pages()
    }

    pub fn most_nodes(self) -> u32 {
        self.faces() + NODES_A_PAGE * self.pages()
    }

    fn roots_top(self) -> u32 {
        self.side - self.faces().div_ceil(self.side / self.root_side) * self.root_side
    }

    /// `capacity` is that of the draw list.
    pub fn pool(
        self,
        Inputs { scene, viewpoint, .. }: Inputs<'_>,
        capacity: u32,
        keeps: bool,
    ) -> LampPool {
        LampPool {
            side: self.side as f32,
            border: self.border as f32,
            page_side: self.page_side,
            root_side: self.root_side,
            pages_across: self.side / self.page_side,
            roots_across: self.side / self.root_side,
            roots_top: self.roots_top(),
            faces: self.faces(),
            pages: self.pages(),
            most_nodes: self.most_nodes(),
            lamp_slots: viewpoint.lamps.slots,
            caster_slots: scene.slots(),
            capacity,
            clusters: scene.meshes.clusters.values().len() as u32,
            mesh_error: viewpoint.settings.mesh_error,
            bulb: viewpoint.units(BULB_METRES),
            origin: narrow(viewpoint.frustum.origin),
            keeps: keeps.into(),
            bounds_padding: narrow(viewpoint.bounds_padding()),
            padding: 0,
            up: viewpoint.up(),
            more_padding: 0,
        }
    }
}

impl LampPool {
    /// What receivers read of it.
    pub(super) fn lookup(&self, format: Format) -> AntumbraLampPageLookup {
        AntumbraLampPageLookup {
            faces: self.faces,
            pool_size: self.side,
            border: self.border,
            bulb: self.bulb,
            page_inner: self.page_side as f32 - 2.0 * self.border,
            root_inner: self.root_side as f32 - 2.0 * self.border,
            depth_step: if format == Format::D32_SFLOAT { 0.0 } else { f32::EPSILON },
            padding: 0.0,
        }
    }
}

// A table's entry has 14 bits for each coordinate of a slot's corner.
const _: () = assert!(limits::MAX_IMAGE_SIZE <= 1 << 14);

#[test]
fn any_pool_has_a_root_for_every_face_and_some_pages_above_them() {
    for side in (60..limits::MAX_IMAGE_SIZE).step_by(37) {
        for (border, lamps) in
            [1, 2, 3, 4].into_iter().flat_map(|it| (4..=12).map(move |bits| (it, 1 << bits)))
        {
            let slots = Slots::cut(side, border, lamps);
            let roots = (slots.side / slots.root_side)
                * ((slots.side - slots.roots_top()) / slots.root_side);
            assert!(roots >= 6 * lamps && slots.side <= side.max(4096), "{slots:?}");
            assert!((8..=MOST_ACROSS.pow(2)).contains(&slots.pages()), "{slots:?}");
            assert!(2 * border + 4 <= slots.root_side && slots.root_side < slots.page_side);
        }
    }
}
