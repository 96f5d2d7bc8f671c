//! The validation layers' messages.

use std::ffi::{CStr, c_void};
use std::sync::{Arc, Mutex, PoisonError};

use ash::vk;

use crate::{Error, Result};

pub(super) const LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";

/// A mistake that is made in every frame says nothing new after this many messages.
const MOST_MESSAGES: usize = 20;

/// The warnings and errors of one [`Gpu`](crate::Gpu)'s validation layers.
///
/// A clone outlives the device, and so also sees the objects that were never destroyed.
#[derive(Clone, Debug, Default)]
pub struct Validation(Arc<Mutex<Vec<String>>>);

impl Validation {
    /// Returns the messages so far, and forgets them.
    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Fails with the messages so far, if there are any, and forgets them.
    pub fn check(&self) -> Result<()> {
        let messages = self.take();
        if messages.is_empty() { Ok(()) } else { Err(Error::Validation(messages)) }
    }

    /// Describes a messenger that reports here. It must not outlive `self`.
    pub(super) fn messenger_info(&self) -> vk::DebugUtilsMessengerCreateInfoEXT<'_> {
        use vk::{
            DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Kind,
        };
        // General messages are the loader's, about drivers for hardware that is not there.
        vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(Severity::WARNING | Severity::ERROR)
            .message_type(Kind::VALIDATION | Kind::PERFORMANCE)
            .pfn_user_callback(Some(collect))
            .user_data(Arc::as_ptr(&self.0).cast_mut().cast())
    }
}

unsafe extern "system" fn collect(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    messages: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: Vulkan passes valid data, and the pointer that `messenger_info` gave it.
    let (id, text, messages) = unsafe {
        let messages = &*messages.cast::<Mutex<Vec<String>>>();
        ((*data).message_id_name_as_c_str(), (*data).message_as_c_str(), messages)
    };
    let mut messages = messages.lock().unwrap_or_else(PoisonError::into_inner);
    if messages.len() < MOST_MESSAGES {
        let [id, text] = [id, text].map(|part| part.unwrap_or_default().to_string_lossy());
        messages.push(format!("{id}: {text}"));
    }
    vk::FALSE
}
