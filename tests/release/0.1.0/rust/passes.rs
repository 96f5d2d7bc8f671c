//! The host's own shaders and pipelines.

use std::process::Command;

use antumbra::Matrix;
use antumbra::ash::vk::{self, ImageLayout as Layout, ShaderStageFlags as Shader};

use crate::gpu::{Buffer, COLOR, DEPTH, Gpu, Image, SIZE};
use crate::scene;

const AREA: vk::Rect2D = vk::Rect2D {
    offset: vk::Offset2D { x: 0, y: 0 },
    extent: vk::Extent2D { width: SIZE, height: SIZE },
};
pub const FULL: vk::Viewport = vk::Viewport {
    x: 0.0,
    y: 0.0,
    width: SIZE as f32,
    height: SIZE as f32,
    min_depth: 0.0,
    max_depth: 1.0,
};

/// Compiles against the includes that the library serves, into the working directory.
pub fn compile_shaders() {
    let own = [
        ("ground.vert", include_str!("receivers/ground.vert")),
        ("ground.frag", include_str!("receivers/ground.frag")),
        ("probe.comp", include_str!("receivers/probe.comp")),
        ("probe.hlsl", include_str!("receivers/probe.hlsl")),
        ("texels.comp", include_str!("receivers/texels.comp")),
    ];
    for (name, text) in antumbra::SHADER_INCLUDES.iter().chain(&own) {
        let path = std::path::Path::new(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    for (name, _) in own {
        let hlsl = ["-x", "hlsl", "-fshader-stage=compute", "--target-env=vulkan1.1"];
        let options: &[&str] =
            if name.ends_with(".hlsl") { &hlsl } else { &["--target-env=vulkan1.2"] };
        let status =
            Command::new("glslc").args(options).args([name, "-o", &format!("{name}.spv")]).status();
        assert!(status.expect("glslc").success(), "{name} does not compile");
    }
}

fn stage(gpu: &Gpu, name: &str, stage: Shader) -> vk::PipelineShaderStageCreateInfo<'static> {
    let words =
        antumbra::ash::util::read_spv(&mut std::fs::File::open(format!("{name}.spv")).unwrap())
            .unwrap();
    // SAFETY: the compiler made this SPIR-V, and the device is idle at exit.
    unsafe {
        let module = gpu
            .device
            .create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&words), None)
            .unwrap();
        gpu.at_exit(move |device| device.destroy_shader_module(module, None));
        vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main")
    }
}

fn layout(gpu: &Gpu, sets: &[vk::DescriptorSetLayout]) -> vk::PipelineLayout {
    let constants = [vk::PushConstantRange::default().stage_flags(Shader::ALL).size(128)];
    let info =
        vk::PipelineLayoutCreateInfo::default().set_layouts(sets).push_constant_ranges(&constants);
    // SAFETY: the description is valid, and the device is idle at exit.
    unsafe {
        let layout = gpu.device.create_pipeline_layout(&info, None).unwrap();
        gpu.at_exit(move |device| device.destroy_pipeline_layout(layout, None));
        layout
    }
}

/// A compute shader with a buffer of the host's as set 0, and one more set.
pub struct Kernel {
    layout: vk::PipelineLayout,
    pipeline: vk::Pipeline,
}

impl Kernel {
    pub fn new(gpu: &Gpu, name: &str, second_set: vk::DescriptorSetLayout) -> Self {
        let layout = layout(gpu, &[gpu.set(vk::DescriptorType::STORAGE_BUFFER).0, second_set]);
        let info = vk::ComputePipelineCreateInfo::default()
            .stage(stage(gpu, name, Shader::COMPUTE))
            .layout(layout);
        // SAFETY: the description is valid, and the device is idle at exit.
        unsafe {
            let pipeline =
                gpu.device.create_compute_pipelines(Default::default(), &[info], None).unwrap()[0];
            gpu.at_exit(move |device| device.destroy_pipeline(pipeline, None));
            Self { layout, pipeline }
        }
    }

    /// Runs the shader once for each value, which it changes. Ends the frame's commands.
    pub fn submit<T: Copy>(
        &self,
        gpu: &Gpu,
        second_set: vk::DescriptorSet,
        values: &[T],
    ) -> Vec<T> {
        let (buffer, compute) = (gpu.buffer(values), vk::PipelineBindPoint::COMPUTE);
        let sets = [gpu.buffer_set(buffer.range()).1, second_set];
        // SAFETY: the command buffer is recording, and the sets have the pipeline's layouts.
        unsafe {
            gpu.device.cmd_bind_pipeline(gpu.cmd, compute, self.pipeline);
            gpu.device.cmd_bind_descriptor_sets(gpu.cmd, compute, self.layout, 0, &sets, &[]);
            gpu.device.cmd_dispatch(gpu.cmd, values.len() as u32, 1, 1);
        }
        gpu.hand_to_cpu(buffer);
        gpu.submit();
        (0..values.len()).map(|index| buffer.read((index * size_of::<T>()) as u32)).collect()
    }
}

/// How the camera sees the ground.
pub struct Sight {
    pub view_from_world: Matrix,
    pub clip_from_view: Matrix,
    pub viewport: vk::Viewport,
    /// The ground's centre, and half of each of its sides.
    pub ground: [[f32; 3]; 3],
}

pub const USUAL: Sight = Sight {
    view_from_world: scene::VIEW_FROM_WORLD,
    clip_from_view: scene::CLIP_FROM_VIEW,
    viewport: FULL,
    ground: [[0.0; 3], [0.0, 0.0, 5.0], [5.0, 0.0, 0.0]],
};

/// Draws the ground's visibility: in red from its fragments, and in green from its four corners.
pub struct Forward {
    pub color: Image,
    pub depth: Image,
    layout: vk::PipelineLayout,
    pipeline: vk::Pipeline,
    pixels: Buffer,
}

impl Forward {
    pub fn new(gpu: &Gpu, shadows: vk::DescriptorSetLayout) -> Self {
        let layout = layout(gpu, &[shadows]);
        let stages = [
            stage(gpu, "ground.vert", Shader::VERTEX),
            stage(gpu, "ground.frag", Shader::FRAGMENT),
        ];
        let input = vk::PipelineVertexInputStateCreateInfo::default();
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
            .topology(vk::PrimitiveTopology::TRIANGLE_STRIP);
        let viewport =
            vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissors(&[AREA]);
        let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let samples = vk::PipelineMultisampleStateCreateInfo::default()
            .rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let depth = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(true)
            .depth_write_enable(true)
            .depth_compare_op(vk::CompareOp::ALWAYS);
        let writes = [vk::PipelineColorBlendAttachmentState::default()
            .color_write_mask(vk::ColorComponentFlags::RGBA)];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&writes);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::VIEWPORT]);
        let mut formats = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(&[COLOR])
            .depth_attachment_format(DEPTH)
            .stencil_attachment_format(DEPTH);
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&samples)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(layout)
            .push_next(&mut formats);
        // SAFETY: the description is valid, and the device is idle at exit.
        let pipeline = unsafe {
            let pipeline =
                gpu.device.create_graphics_pipelines(Default::default(), &[info], None).unwrap()[0];
            gpu.at_exit(move |device| device.destroy_pipeline(pipeline, None));
            pipeline
        };
        let pixels = gpu.buffer(&vec![0_u32; (SIZE * SIZE) as usize]);
        Self { color: gpu.image(COLOR), depth: gpu.image(DEPTH), layout, pipeline, pixels }
    }

    /// Draws the ground, and then `more` in the same pass. The stencil starts as 1.
    pub fn draw(&self, gpu: &Gpu, set: vk::DescriptorSet, sight: &Sight, more: impl FnOnce()) {
        let attach = |image: Image, layout, clear| {
            gpu.transition(image, Layout::UNDEFINED, layout);
            vk::RenderingAttachmentInfo::default()
                .image_view(image.view)
                .image_layout(layout)
                .load_op(vk::AttachmentLoadOp::CLEAR)
                .clear_value(clear)
        };
        let colors =
            [attach(self.color, Layout::COLOR_ATTACHMENT_OPTIMAL, vk::ClearValue::default())];
        let depth_stencil = vk::ClearDepthStencilValue { depth: 1.0, stencil: 1 };
        let depth = attach(
            self.depth,
            Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
            vk::ClearValue { depth_stencil },
        );
        let info = vk::RenderingInfo::default()
            .render_area(AREA)
            .layer_count(1)
            .color_attachments(&colors)
            .depth_attachment(&depth)
            .stencil_attachment(&depth);
        let clip_from_world =
            sight.view_from_world.map(|column| scene::transform(&sight.clip_from_view, column));
        let rows = clip_from_world.into_iter().chain(sight.ground.map(|[x, y, z]| [x, y, z, 0.0]));
        let constants: Vec<u8> = rows.flatten().flat_map(f32::to_ne_bytes).collect();
        let (device, cmd, graphics) = (&gpu.device, gpu.cmd, vk::PipelineBindPoint::GRAPHICS);
        // SAFETY: the command buffer is recording, and the set has the pipeline's layout.
        unsafe {
            device.cmd_begin_rendering(cmd, &info);
            device.cmd_bind_pipeline(cmd, graphics, self.pipeline);
            device.cmd_set_viewport(cmd, 0, &[sight.viewport]);
            device.cmd_bind_descriptor_sets(cmd, graphics, self.layout, 0, &[set], &[]);
            device.cmd_push_constants(cmd, self.layout, Shader::ALL, 0, &constants);
            device.cmd_draw(cmd, 4, 1, 0, 0);
            more();
            device.cmd_end_rendering(cmd);
        }
    }

    /// Ends the frame's commands, and returns the colour attachment's pixels.
    pub fn submit(&self, gpu: &Gpu) -> Buffer {
        let layer = vk::ImageSubresourceLayers::default()
            .aspect_mask(vk::ImageAspectFlags::COLOR)
            .layer_count(1);
        let region = vk::BufferImageCopy::default()
            .image_subresource(layer)
            .image_extent(AREA.extent.into());
        let source = Layout::TRANSFER_SRC_OPTIMAL;
        gpu.transition(self.color, Layout::COLOR_ATTACHMENT_OPTIMAL, source);
        // SAFETY: the command buffer is recording, and the buffer holds the whole image.
        unsafe {
            gpu.device.cmd_copy_image_to_buffer(
                gpu.cmd,
                self.color.handle,
                source,
                self.pixels.handle,
                &[region],
            )
        };
        gpu.hand_to_cpu(self.pixels);
        gpu.submit();
        self.pixels
    }
}
