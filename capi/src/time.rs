//! Sleeping, periods, counters and alarms.

use core::ffi::c_void;

use eos_core::scheduling::task::Task;
use eos_core::scheduling::timer::{Counter, SYSTEM_TIMER};
use eos_core::time;
use eos_core::time::alarm::{Alarm, Handler};

use crate::object::Pointer;

#[unsafe(no_mangle)]
extern "C" fn eos_sleep(ticks: u32) {
    let call = call!(eos_sleep);
    if ticks == 0 { time::wait_for_release(call) } else { time::sleep(ticks, call) }
}

#[unsafe(no_mangle)]
extern "C" fn eos_get_tick_rate() -> u32 {
    eos_system::time::tick_rate()
}

#[unsafe(no_mangle)]
extern "C" fn eos_set_period(task: Pointer<Task>, ticks: u32) {
    let call = call!(eos_set_period);
    task.get(call).set_period(ticks, call);
}

#[unsafe(no_mangle)]
extern "C" fn eos_get_period(task: Pointer<Task>) -> u32 {
    let call = call!(eos_get_period);
    task.get(call).period(call).ticks
}

#[unsafe(no_mangle)]
extern "C" fn eos_get_overruns(task: Pointer<Task>) -> u32 {
    let call = call!(eos_get_overruns);
    task.get(call).period(call).overruns
}

#[unsafe(no_mangle)]
extern "C" fn eos_init_counter(counter: Pointer<Counter>, initial: u32) -> u8 {
    counter.init(Counter::new(initial), call!(eos_init_counter), |_| ());
    0
}

#[unsafe(no_mangle)]
extern "C" fn eos_trigger_counter(counter: Pointer<Counter>) {
    counter.get(call!(eos_trigger_counter)).trigger();
}

#[unsafe(no_mangle)]
extern "C" fn eos_get_system_timer() -> &'static Counter {
    &SYSTEM_TIMER
}

#[unsafe(no_mangle)]
extern "C" fn eos_set_alarm(
    counter: Pointer<Counter>,
    alarm: Pointer<Alarm>,
    ticks: u32,
    handler: Option<Handler>,
    argument: *mut c_void,
) {
    let call = call!(eos_set_alarm);
    let alarm = alarm.non_null(&"alarm", call);
    // SAFETY: the program's promise.
    unsafe { alarm.set(counter.get(call), ticks, handler, argument) };
    checked!(crate::watched::alarm(alarm));
}
