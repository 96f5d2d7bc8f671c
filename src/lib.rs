//! GPU-driven sun shadows for Vulkan engines.
