# R's side of one call of the library, which calls these functions on R's own thread.
new_caller <- function(threads, progress) {
  list2env(list(
    threads = if (is.null(threads)) 0 else as_whole("threads=", threads),
    can_redraw = progress && (interactive() || isatty(stderr())),
    check_interrupt = function(...) .Call(native_check_interrupt, NULL, NULL),
    new_seed = function(...) as.double(sample.int(4e15, 1)),
    show = function(text, ...) if (progress) message(worded(text), appendLF = FALSE),
    warn = function(text, ...) warning(warningCondition(worded(text), class = "salvage_warning"))
  ))
}

# The library's result, unless that is an error.
checked <- function(answer) {
  if (!identical(names(answer), c("fault", "message")) || !is.character(answer$message)) {
    return(answer)
  }
  fail(worded(answer$message), kind = switch(answer$fault, "run", "input", "invalid"))
}
