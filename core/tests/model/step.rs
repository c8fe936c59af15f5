//! What a test can do and what it can see: the only words that the model and the kernel share.

/// A task's number.
pub type Id = usize;

pub const TASKS: usize = 24;
pub const MUTEXES: usize = 5;
pub const ALARMS: usize = 4;
/// The messages in a full queue, and the blocks in a pool.
pub const CAPACITY: usize = 3;

/// Names a semaphore, a queue, a pool or a condition: there is one of each with either order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Order {
    Fifo,
    ByPriority,
}

pub const ORDERS: [Order; 2] = [Order::Fifo, Order::ByPriority];

/// Names a counter: the system timer, or the application's own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Clock {
    System,
    Own,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Timeout {
    NoWait,
    Ticks(u32),
    Forever,
}

/// What a task wants of the event.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wanted {
    pub mask: u32,
    pub all: bool,
    pub clear: bool,
}

/// A call into the kernel.
#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    Create(Id, u8),
    /// Returns from the task's entry function, or from main.
    Return,
    Destroy(Id),
    Suspend(Id),
    Resume(Id),
    SetPriority(Id, u8),
    Yield,
    LockScheduler(bool),
    MaskInterrupts(bool),

    Sleep(u32),
    SetPeriod(Id, u32),
    SleepUntilRelease,
    /// The alarm, its counter, the ticks from now, and the call that its handler makes.
    SetAlarm(usize, Clock, u32, Box<Op>),
    Trigger(Clock),

    Acquire(Order, Timeout),
    Release(Order),
    Send(Order, u8, Timeout),
    Receive(Order, Timeout),
    Allocate(Order, Timeout),
    /// Frees the nth of the blocks that are out.
    Free(Order, usize),

    Lock(usize, Timeout),
    Unlock(usize),
    /// The condition, and the semaphore.
    WaitWithSemaphore(Order, Order),
    WaitWithMutex(Order, usize, Timeout),
    Notify(Order),
    Broadcast(Order),

    SetFlags(u32),
    ClearFlags(u32),
    WaitForFlags(Wanted, Timeout),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// A call by whichever task is running, or by main until that returns.
    Call(Op),
    /// An interrupt whose handler makes these calls.
    Interrupt(Vec<Op>),
    Tick,
    /// The last step interrupts the first, at the nth chance that it gives or else just after it.
    /// They must have the same effect as one after the other, and leave the same task running.
    Overlap(Box<Step>, usize, Box<Step>),
}

/// A whole run, from boot.
#[derive(Clone, Debug)]
pub struct Case {
    /// Where both counters start.
    pub first_tick: u32,
    pub steps: Vec<Step>,
}

/// The result of a call that can wait.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Done,
    /// A message, or flags.
    Got(u32),
    TimedOut,
}

/// Something that the application notices during a step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notice {
    /// A call returned to this task, or else to main or a handler.
    Returned(Option<Id>, Outcome),
    AlarmFired(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TaskView {
    pub id: Id,
    pub priority: u8,
    pub period: u32,
    pub overruns: u32,
}

/// All that the application can see after a step.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    pub running: Option<Id>,
    pub notices: Vec<Notice>,
    /// Every task that has ever been created.
    pub tasks: Vec<TaskView>,
    /// For each order, the counts of the semaphore and of the queue's `putsem` and `getsem`.
    pub counts: [[u32; 3]; 2],
    pub flags: u32,
    pub ticks: [u32; 2],
    pub scheduler_locked: bool,
}
