//! The ways to use a resource, which barriers go between.

use ash::vk::{self, AccessFlags2 as Flags, ImageLayout as Layout, PipelineStageFlags2 as Stage};

/// One way to use a resource: a side of a barrier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Access {
    /// The stages that use it.
    pub stages: Stage,
    /// What they do.
    pub flags: Flags,
    /// The layout that they need an image in.
    pub layout: Layout,
}

impl Access {
    /// Of an image that was never used.
    pub const NONE: Self = Self::new(Stage::NONE, &[], Layout::UNDEFINED);
    /// Anything at all on the device.
    pub const ANY: Self =
        Self::new(Stage::ALL_COMMANDS, &[Flags::MEMORY_READ, Flags::MEMORY_WRITE], Layout::GENERAL);
    /// The host reads mapped memory.
    pub const HOST_READ: Self = Self::new(Stage::HOST, &[Flags::HOST_READ], Layout::GENERAL);
    /// The source of a copy or a blit.
    pub const TRANSFER_READ: Self =
        Self::new(Stage::TRANSFER, &[Flags::TRANSFER_READ], Layout::TRANSFER_SRC_OPTIMAL);
    /// The target of a copy, a blit or a clear.
    pub const TRANSFER_WRITE: Self =
        Self::new(Stage::TRANSFER, &[Flags::TRANSFER_WRITE], Layout::TRANSFER_DST_OPTIMAL);
    /// Written by compute shaders.
    pub const COMPUTE_WRITE: Self =
        Self::new(Stage::COMPUTE_SHADER, &[Flags::SHADER_WRITE], Layout::GENERAL);
    /// Read by vertex, fragment or compute shaders.
    pub const SAMPLED: Self = Self::new(
        Stage::from_raw(
            Stage::VERTEX_SHADER.as_raw()
                | Stage::FRAGMENT_SHADER.as_raw()
                | Stage::COMPUTE_SHADER.as_raw(),
        ),
        &[Flags::SHADER_READ],
        Layout::SHADER_READ_ONLY_OPTIMAL,
    );
    /// A colour attachment.
    pub const COLOR: Self = Self::new(
        Stage::COLOR_ATTACHMENT_OUTPUT,
        &[Flags::COLOR_ATTACHMENT_READ, Flags::COLOR_ATTACHMENT_WRITE],
        Layout::COLOR_ATTACHMENT_OPTIMAL,
    );
    /// A depth and stencil attachment.
    pub const DEPTH: Self = Self::new(
        Stage::from_raw(Stage::EARLY_FRAGMENT_TESTS.as_raw() | Stage::LATE_FRAGMENT_TESTS.as_raw()),
        &[Flags::DEPTH_STENCIL_ATTACHMENT_READ, Flags::DEPTH_STENCIL_ATTACHMENT_WRITE],
        Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
    );

    const fn new(stages: Stage, mut list: &[Flags], layout: Layout) -> Self {
        let mut flags = 0;
        while let [first, rest @ ..] = list {
            flags |= first.as_raw();
            list = rest;
        }
        Self { stages, flags: Flags::from_raw(flags), layout }
    }

    /// As the first side of a barrier: waits for these uses, and keeps nothing of the image.
    pub fn discard(uses: &[Self]) -> Self {
        uses.iter().fold(Self::NONE, |all, each| Self {
            stages: all.stages | each.stages,
            flags: all.flags | each.flags,
            ..all
        })
    }

    /// A barrier from this use of an image to the next.
    pub fn to(
        self,
        next: Self,
        image: vk::Image,
        range: vk::ImageSubresourceRange,
    ) -> vk::ImageMemoryBarrier2<'static> {
        vk::ImageMemoryBarrier2::default()
            .src_stage_mask(self.stages)
            .src_access_mask(self.flags)
            .old_layout(self.layout)
            .dst_stage_mask(next.stages)
            .dst_access_mask(next.flags)
            .new_layout(next.layout)
            .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .image(image)
            .subresource_range(range)
    }
}
