//! A task may take the place of other data. The tests of `explore` see that each seed gets that back.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

use core::hint::black_box;

use eos::{Priority, Task, println};
use static_cell::ConstStaticCell;

#[expect(clippy::large_enum_variant, reason = "the two are to overlap")]
enum Place {
    Data([&'static u8; 3000]),
    Task(Task<4096>),
}

static PLACE: ConstStaticCell<Place> = ConstStaticCell::new(Place::Data([&7; _]));

eos::main!(|| {
    let place = black_box(PLACE.take());
    assert!(matches!(place, Place::Data(data) if data.iter().all(|it| **it == 7)));
    *place = Place::Task(Task::new());
    if let Place::Task(task) = place {
        task.spawn(Priority::LOWEST, || println!("passed"));
    }
});
