//! Which device, and whether it is watched.

use std::sync::Arc;

use antumbra_stage::{Error, Gpu, GpuOptions};
use anyhow::{Result, anyhow};

use crate::output;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Device")]
pub struct DeviceArgs {
    /// Part of a device's name [default: the best one]
    #[arg(long, value_name = "NAME")]
    device: Option<String>,
    /// Run under the validation layers, and fail on any warning or error
    #[arg(long)]
    validate: bool,
}

impl DeviceArgs {
    pub fn options(&self) -> GpuOptions {
        GpuOptions { device: self.device.clone(), validate: self.validate, ..GpuOptions::default() }
    }

    /// Does `work` on the device. Validation is judged once the device is gone, so that leaks count.
    pub fn run<T>(&self, work: impl FnOnce(&Arc<Gpu>) -> Result<T>) -> Result<T> {
        Self::run_with(&self.options(), work)
    }

    /// As [`run`](Self::run), for [`options`](Self::options) that have been added to.
    pub fn run_with<T>(
        options: &GpuOptions,
        work: impl FnOnce(&Arc<Gpu>) -> Result<T>,
    ) -> Result<T> {
        let gpu = Gpu::new(options)?;
        let (result, validation) = (work(&gpu), gpu.validation().clone());
        drop(gpu);
        result.and_then(|result| Ok(validation.check().map(|()| result)?)).map_err(list_messages)
    }
}

/// An error is one line, so the validation layers' messages go before it.
fn list_messages(error: anyhow::Error) -> anyhow::Error {
    let Some(Error::Validation(messages)) = error.downcast_ref() else { return error };
    messages.iter().flat_map(|message| message.lines()).for_each(output::note);
    anyhow!("the validation layers reported the {} message(s) above", messages.len())
}
