//! What can be told from the look of a few lines of C.

/// What stands between a wait for a condition and the lock before it.
#[derive(PartialEq, Debug)]
pub enum Test {
    Nothing,
    If,
    /// A loop, or something that we cannot read.
    Other,
}

fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|word| !word.is_empty())
}

/// That of the wait in the last of these lines.
pub fn test_before_wait(lines: &[&str]) -> Test {
    let code = Vec::from_iter(lines.iter().map(|line| line.split("//").next().unwrap_or_default()))
        .join("\n");
    let is_wait = |word: &str| word.to_lowercase().contains("cond") && word.contains("wait");
    if !lines.last().is_some_and(|line| words(line).any(is_wait)) {
        return Test::Other;
    }
    let mut test = Test::Nothing;
    for word in words(&code).rev().skip_while(|word| !is_wait(word)).take(60) {
        match word {
            "if" => test = Test::If,
            "while" | "for" | "do" | "goto" | "else" | "case" => break,
            _ if word.to_lowercase().ends_with("mutex_lock") => return test,
            _ => {}
        }
    }
    Test::Other
}

/// The pointer to which a line assigns a new block, such as `queue->slots`.
pub fn assigned_pointer(line: &str) -> Option<&str> {
    let (before, after) = line.split_once("alloc")?;
    let (left, right) = before.rsplit_once('=').filter(|_| !after.contains("alloc"))?;
    let left = left.trim_end();
    let is_part = |it: char| it.is_alphanumeric() || "_.[]->".contains(it);
    let start = left.trim_end_matches(is_part);
    // A star after a type or a comma declares the pointer, and any other goes through it.
    let is_indirect = start.trim_end().ends_with('*')
        && !start.trim_end_matches(['*', ' ']).ends_with(|it| is_part(it) || it == ',');
    (!is_indirect && !right.contains([';', ',', '{']) && start != left)
        .then(|| &left[start.len()..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_test_before_a_wait_is_told_only_if_it_is_plain() {
        let cases = [
            ("", Test::Nothing),
            ("if (n == 0) // while\n", Test::If),
            ("while (n == 0) {\n", Test::Other),
            ("while (n == 0) if (may) ", Test::Other),
        ];
        for (between, test) in cases {
            let source = format!("pthread_mutex_lock(&m);\n{between}pthread_cond_wait(&c, &m);");
            assert_eq!(test_before_wait(&Vec::from_iter(source.lines())), test);
        }
        assert_eq!(
            test_before_wait(&["void await(void) {", "pthread_cond_wait(&c, &m);"]),
            Test::Other
        );
    }

    #[test]
    fn a_block_goes_by_the_pointer_that_it_is_assigned_to() {
        let cases = [
            ("struct part *p = malloc(sizeof *p);", Some("p")),
            ("if (!(q->rows[i] = (int *)calloc(n, 4)))", Some("q->rows[i]")),
            ("  *out = malloc(4);", None),
            ("n = 4; return malloc(n);", None),
            ("a = malloc(4), b = malloc(4);", None),
        ];
        for (line, pointer) in cases {
            assert_eq!(assigned_pointer(line), pointer);
        }
    }
}
