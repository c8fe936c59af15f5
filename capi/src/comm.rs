//! Message queues and pools.

#[cfg(feature = "trace")]
use eos_check::memory::pool;
use eos_core::base::Timeout;
use eos_core::comm::{Pool, Queue};

use crate::object::Pointer;

#[unsafe(no_mangle)]
extern "C" fn eos_init_mqueue(
    queue: Pointer<Queue>,
    ring: *mut u8,
    queue_size: u16,
    msg_size: u8,
    queue_type: u8,
) {
    let call = call!(eos_init_mqueue);
    if queue_size == 0 {
        queue.invalid("queue size", 0, "from 1 to 65535", call);
    }
    if msg_size == 0 {
        queue.invalid("message size", 0, "from 1 to 255", call);
    }
    let ring = queue.memory("ring", ring, usize::from(queue_size) * usize::from(msg_size), call);
    let fresh =
        Queue::new(queue_size.into(), msg_size.into(), queue.order(queue_type.into(), call));
    // SAFETY: the program's promise.
    queue.init(fresh, call, |queue| unsafe { queue.attach(ring.cast()) });
}

#[unsafe(no_mangle)]
extern "C" fn eos_send_message(queue: Pointer<Queue>, message: *const u8, ticks: i32) -> u8 {
    let call = caller!(eos_send_message);
    let queue = queue.get(call);
    checked!(eos_check::touch("message", message.addr(), queue.msg_size, false));
    // SAFETY: the program's promise.
    unsafe { queue.send(message, Timeout::from_c(ticks), call) }
        .map_or(0, |()| queue.msg_size as u8)
}

#[unsafe(no_mangle)]
extern "C" fn eos_receive_message(queue: Pointer<Queue>, message: *mut u8, ticks: i32) -> u8 {
    let call = caller!(eos_receive_message);
    let queue = queue.get(call);
    checked!(eos_check::touch("message", message.addr(), queue.msg_size, true));
    // SAFETY: the program's promise.
    unsafe { queue.receive(message, Timeout::from_c(ticks), call) }
        .map_or(0, |()| queue.msg_size as u8)
}

#[unsafe(no_mangle)]
extern "C" fn eos_init_pool(
    pool: Pointer<Pool>,
    memory: *mut u8,
    blocks: u32,
    block_size: usize,
    queue_type: u8,
) {
    let call = call!(eos_init_pool);
    if blocks == 0 {
        pool.invalid("number of blocks", 0, "1 or more", call);
    }
    if block_size < Pool::MIN_BLOCK {
        pool.invalid("block size", block_size as u32, "4 bytes or more", call);
    }
    let memory = pool.memory("memory", memory, block_size.saturating_mul(blocks as usize), call);
    let fresh = Pool::new(blocks, block_size, pool.order(queue_type.into(), call));
    pool.init(fresh, call, |pool| {
        checked!(pool::watch(pool, memory));
        // SAFETY: the program's promise.
        unsafe { pool.attach(memory.cast()) };
    });
}

#[unsafe(no_mangle)]
extern "C" fn eos_allocate_block(pool: Pointer<Pool>, ticks: i32) -> *mut u8 {
    let call = caller!(eos_allocate_block);
    let block = pool.get(call).allocate(Timeout::from_c(ticks), call).unwrap_or_default();
    checked!(pool::allocate(block.addr(), eos_core::base::Caller::call(call)));
    block
}

#[unsafe(no_mangle)]
extern "C" fn eos_free_block(pool: Pointer<Pool>, block: *mut u8) {
    let call = caller!(eos_free_block);
    let pool = pool.get(call);
    checked!(pool::free(pool, block.addr(), eos_core::base::Caller::call(call)));
    // SAFETY: the program's promise.
    unsafe { pool.free(block, call) };
}
