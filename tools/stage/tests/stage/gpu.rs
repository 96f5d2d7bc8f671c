//! Every other test relies on the layers being heard.

use antumbra_stage::{Access, Buffer, Gpu, Location};
use ash::vk;

fn fill_twice(with_barrier: bool) -> (Vec<u8>, Vec<String>) {
    let gpu = Gpu::for_tests();
    let usage = vk::BufferUsageFlags::empty();
    let buffer = Buffer::new(&gpu, "filled twice", 16, usage, Location::GpuToCpu).unwrap();
    // SAFETY: the buffer outlives the wait. Without the barrier only its contents are undefined.
    gpu.submit_and_wait(|cmd| unsafe {
        gpu.device().cmd_fill_buffer(cmd, buffer.handle(), 0, 16, 0x0101_0101);
        if with_barrier {
            gpu.barrier(cmd, Access::TRANSFER_WRITE, Access::TRANSFER_WRITE);
        }
        gpu.device().cmd_fill_buffer(cmd, buffer.handle(), 0, 16, 0x0202_0202);
        gpu.barrier(cmd, Access::TRANSFER_WRITE, Access::HOST_READ);
    })
    .unwrap();
    (buffer.bytes().to_vec(), gpu.validation().take())
}

#[test]
fn a_missing_barrier_is_reported_on_every_driver() {
    assert_eq!(fill_twice(true), (vec![2; 16], vec![]));
    let (_, messages) = fill_twice(false);
    assert!(messages.iter().any(|message| message.contains("WRITE-AFTER-WRITE")), "{messages:?}");
}

#[test]
#[should_panic = "VUID-vkDestroyDevice-device"]
fn a_leaked_object_fails_its_test() {
    let gpu = Gpu::for_tests();
    // SAFETY: the description is valid.
    unsafe { gpu.device().create_fence(&Default::default(), None) }.unwrap();
}

#[test]
fn one_test_may_hold_two_devices() {
    let (first, second) = (Gpu::for_tests(), Gpu::for_tests());
    assert_ne!(first.device().handle(), second.device().handle());
}
