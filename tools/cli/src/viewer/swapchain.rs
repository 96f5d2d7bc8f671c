//! A window's surface and its images, made again whenever they are lost or out of date.

use std::sync::Arc;

use antumbra_stage::{Gpu, Owned, failed};
use anyhow::{Context, Result, ensure};
use ash::prelude::VkResult;
use ash::{khr, vk};
use winit::raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use winit::window::Window;

/// The picture is already encoded for the display, so a blit must not encode it again.
const FORMATS: [vk::Format; 4] = [
    vk::Format::B8G8R8A8_UNORM,
    vk::Format::R8G8B8A8_UNORM,
    vk::Format::A2B10G10R10_UNORM_PACK32,
    vk::Format::A2R10G10B10_UNORM_PACK32,
];

/// A compositor may keep the images of a hidden window, whose events must still be handled.
const ACQUIRE_NANOSECONDS: u64 = 500_000_000;

/// What must be made again before the next frame. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Stale {
    Nothing,
    Swapchain,
    Surface,
}

/// What an answer of the window system asks for, or the answer itself if it is past mending.
fn staleness(answer: vk::Result) -> VkResult<Stale> {
    use vk::Result as Answer;
    match answer {
        Answer::SUCCESS | Answer::TIMEOUT | Answer::NOT_READY => Ok(Stale::Nothing),
        Answer::SUBOPTIMAL_KHR | Answer::ERROR_OUT_OF_DATE_KHR => Ok(Stale::Swapchain),
        Answer::ERROR_SURFACE_LOST_KHR => Ok(Stale::Surface),
        _ => Err(answer),
    }
}

/// An image that is the caller's until it is presented.
pub struct Acquired {
    pub image: vk::Image,
    /// For the caller to signal when the image is drawn.
    pub drawn: vk::Semaphore,
    index: u32,
}

pub struct Swapchain {
    gpu: Arc<Gpu>,
    window: Arc<Window>,
    surfaces: khr::surface::Instance,
    swapchains: khr::swapchain::Device,
    surface: vk::SurfaceKHR,
    handle: vk::SwapchainKHR,
    /// A semaphore for each image, since only acquiring it again shows that its last one is free.
    images: Vec<(vk::Image, Owned<vk::Semaphore>)>,
    size: [u32; 2],
    /// The window's size when the images were made. Wayland never calls them out of date.
    made_for: [u32; 2],
    stale: Stale,
}

impl Swapchain {
    pub fn new(gpu: &Arc<Gpu>, window: Arc<Window>) -> Self {
        Self {
            gpu: gpu.clone(),
            window,
            surfaces: khr::surface::Instance::new(gpu.entry(), gpu.instance()),
            swapchains: khr::swapchain::Device::new(gpu.instance(), gpu.device()),
            surface: vk::SurfaceKHR::null(),
            handle: vk::SwapchainKHR::null(),
            images: Vec::new(),
            size: [0; 2],
            made_for: [0; 2],
            stale: Stale::Surface,
        }
    }

    /// Makes again whatever is stale. Returns the images' size, or nothing if there can be none now.
    pub fn prepare(&mut self) -> Result<Option<[u32; 2]>> {
        let wanted: [u32; 2] = self.window.inner_size().into();
        if wanted != self.made_for {
            self.stale = self.stale.max(Stale::Swapchain);
        }
        if self.stale != Stale::Nothing
            && !wanted.contains(&0)
            && let Err(error) = self.rebuild(wanted)
        {
            match error.downcast_ref() {
                Some(&antumbra_stage::Error::Vulkan { call, result }) => self.note(call, result)?,
                _ => return Err(error),
            }
        }
        Ok((self.stale == Stale::Nothing).then_some(self.size))
    }

    /// The next image, which may be written once `ready` is signalled. None if the swapchain is lost.
    ///
    /// # Safety
    /// [`prepare`](Self::prepare) last returned a size. `ready` is unsignalled, and not in use.
    pub unsafe fn acquire(&mut self, ready: vk::Semaphore) -> Result<Option<Acquired>> {
        let no_fence = vk::Fence::null();
        // SAFETY: the caller's.
        let answer = unsafe {
            self.swapchains.acquire_next_image(self.handle, ACQUIRE_NANOSECONDS, ready, no_fence)
        };
        self.note("vkAcquireNextImageKHR", raw(answer.map(|(_, suboptimal)| suboptimal)))?;
        Ok(answer.ok().map(|(index, _)| {
            let (image, drawn) = &self.images[index as usize];
            Acquired { image: *image, drawn: **drawn, index }
        }))
    }

    /// # Safety
    /// Work has been submitted that leaves the image ready to present and signals its semaphore.
    pub unsafe fn present(&mut self, acquired: Acquired) -> Result<()> {
        let (waits, swapchains, indices) = ([acquired.drawn], [self.handle], [acquired.index]);
        let info = vk::PresentInfoKHR::default()
            .wait_semaphores(&waits)
            .swapchains(&swapchains)
            .image_indices(&indices);
        self.window.pre_present_notify();
        // SAFETY: the caller's, and the queue is locked for the call.
        let answer = unsafe { self.swapchains.queue_present(*self.gpu.queue(), &info) };
        self.note("vkQueuePresentKHR", raw(answer))
    }

    fn note(&mut self, call: &'static str, answer: vk::Result) -> Result<()> {
        self.stale = self.stale.max(staleness(answer).map_err(failed(call))?);
        Ok(())
    }

    fn rebuild(&mut self, wanted: [u32; 2]) -> Result<()> {
        self.gpu.wait_idle()?;
        // SAFETY: the queue is idle.
        unsafe { self.destroy() };
        if self.stale == Stale::Surface {
            self.create_surface()?;
        }
        let Some(info) = self.describe(wanted)? else { return Ok(()) };
        // SAFETY: the surface has no swapchain, and `info` is within what it offers.
        let images = unsafe {
            let created = self.swapchains.create_swapchain(&info, None);
            self.handle = created.map_err(failed("vkCreateSwapchainKHR"))?;
            self.swapchains.get_swapchain_images(self.handle)
        };
        for image in images.map_err(failed("vkGetSwapchainImagesKHR"))? {
            self.images.push((image, semaphore(&self.gpu, "viewer image drawn")?));
        }
        self.size = [info.image_extent.width, info.image_extent.height];
        (self.made_for, self.stale) = (wanted, Stale::Nothing);
        Ok(())
    }

    fn create_surface(&mut self) -> Result<()> {
        let gpu = &self.gpu;
        let display = self.window.display_handle()?.as_raw();
        let window = self.window.window_handle()?.as_raw();
        // SAFETY: the instance has this display's extensions, and `self` keeps the window alive.
        let presents = unsafe {
            self.surface =
                ash_window::create_surface(gpu.entry(), gpu.instance(), display, window, None)
                    .map_err(failed("vkCreateSurfaceKHR"))?;
            let (device, family) = (gpu.physical_device(), gpu.queue_family());
            self.surfaces.get_physical_device_surface_support(device, family, self.surface)
        };
        ensure!(
            presents.map_err(failed("vkGetPhysicalDeviceSurfaceSupportKHR"))?,
            "{} cannot draw to this display; choose another with --device, or use `antumbra render`",
            gpu.info().name
        );
        self.stale = Stale::Swapchain;
        Ok(())
    }

    /// A swapchain that suits the surface, unless that has no area.
    fn describe(&self, wanted: [u32; 2]) -> Result<Option<vk::SwapchainCreateInfoKHR<'static>>> {
        let device = self.gpu.physical_device();
        // SAFETY: the surface is this instance's, and the device supports it.
        let (formats, offer) = unsafe {
            (
                self.surfaces.get_physical_device_surface_formats(device, self.surface),
                self.surfaces.get_physical_device_surface_capabilities(device, self.surface),
            )
        };
        let formats = formats.map_err(failed("vkGetPhysicalDeviceSurfaceFormatsKHR"))?;
        let offer = offer.map_err(failed("vkGetPhysicalDeviceSurfaceCapabilitiesKHR"))?;
        let (color_space, usage) =
            (vk::ColorSpaceKHR::SRGB_NONLINEAR, vk::ImageUsageFlags::TRANSFER_DST);
        let format = FORMATS
            .into_iter()
            .find(|&format| formats.contains(&vk::SurfaceFormatKHR { format, color_space }))
            .filter(|_| offer.supported_usage_flags.contains(usage))
            .context("this display has no 8- or 10-bit UNORM images that can be copied to")?;

        let (least, most) = (offer.min_image_extent, offer.max_image_extent);
        let extent = vk::Extent2D {
            width: wanted[0].max(least.width).min(most.width),
            height: wanted[1].max(least.height).min(most.height),
        };
        let most_images = if offer.max_image_count == 0 { u32::MAX } else { offer.max_image_count };
        // The lowest bit that is offered, which is OPAQUE wherever there is a choice.
        let alpha = 1 << offer.supported_composite_alpha.as_raw().trailing_zeros();
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(self.surface)
            .min_image_count((offer.min_image_count + 1).min(most_images))
            .image_format(format)
            .image_color_space(color_space)
            .image_extent(extent)
            .image_array_layers(1)
            .image_usage(usage)
            .pre_transform(offer.current_transform)
            .composite_alpha(vk::CompositeAlphaFlagsKHR::from_raw(alpha))
            .present_mode(vk::PresentModeKHR::FIFO)
            .clipped(true);
        Ok((extent.width > 0 && extent.height > 0).then_some(info))
    }

    /// Destroys the swapchain, and the surface too if it is stale.
    ///
    /// # Safety
    /// The queue is idle.
    unsafe fn destroy(&mut self) {
        // SAFETY: the caller's. Each handle is replaced by null, which may be destroyed again.
        unsafe {
            self.swapchains.destroy_swapchain(std::mem::take(&mut self.handle), None);
            if self.stale == Stale::Surface {
                self.surfaces.destroy_surface(std::mem::take(&mut self.surface), None);
            }
        }
        self.images.clear();
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        // A lost device's work is over as well.
        let _ = self.gpu.wait_idle();
        self.stale = Stale::Surface;
        // SAFETY: the queue is idle.
        unsafe { self.destroy() };
    }
}

pub fn semaphore(gpu: &Arc<Gpu>, name: &str) -> Result<Owned<vk::Semaphore>> {
    // SAFETY: the semaphore is new, and is this device's.
    unsafe {
        let created = gpu.device().create_semaphore(&Default::default(), None);
        Ok(gpu.own(
            name,
            created.map_err(failed("vkCreateSemaphore"))?,
            ash::Device::destroy_semaphore,
        ))
    }
}

/// The code that Vulkan returned, from ash's "is it suboptimal?".
fn raw(answer: VkResult<bool>) -> vk::Result {
    match answer {
        Ok(false) => vk::Result::SUCCESS,
        Ok(true) => vk::Result::SUBOPTIMAL_KHR,
        Err(code) => code,
    }
}
