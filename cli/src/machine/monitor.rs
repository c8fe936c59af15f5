//! Asking QEMU questions, in its machine protocol.

use std::io::{BufRead, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

/// One of QEMU's monitors.
pub struct Monitor {
    to_qemu: Box<dyn Write + Send>,
    messages: Receiver<Value>,
    patience: Duration,
    questions: u64,
}

impl Monitor {
    /// A question is given up once QEMU has been silent for `patience`.
    pub fn new(
        from_qemu: impl Read + Send + 'static,
        to_qemu: impl Write + Send + 'static,
        patience: Duration,
    ) -> Self {
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || {
            let lines = BufReader::new(from_qemu).lines().map_while(Result::ok);
            lines
                .flat_map(|line| line.parse::<Value>())
                .try_for_each(|message| sender.send(message))
        });
        let mut monitor = Self { to_qemu: Box::new(to_qemu), messages, patience, questions: 0 };
        // It takes no other command before this one.
        monitor.send("qmp_capabilities", json!({}));
        monitor
    }

    /// The answer. There is none if QEMU refuses, is silent, or has gone.
    pub fn ask(&mut self, command: &str, arguments: Value) -> Option<Value> {
        let id = self.send(command, arguments)?;
        loop {
            let mut message = self.messages.recv_timeout(self.patience).ok()?;
            if message["id"] == id {
                return message.get_mut("return").map(Value::take);
            }
        }
    }

    /// Returns the number that its answer will have.
    fn send(&mut self, command: &str, arguments: Value) -> Option<u64> {
        self.questions += 1;
        let question = json!({ "execute": command, "arguments": arguments, "id": self.questions });
        self.to_qemu.write_all(question.to_string().as_bytes()).ok()?;
        Some(self.questions)
    }
}
