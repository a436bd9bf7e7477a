fail <- function(cause, remedy = NULL, kind = "input") {
  stop(errorCondition(
    paste(c(cause, remedy), collapse = "\n  "),
    class = c(paste0("salvage_", kind, "_error"), "salvage_error")
  ))
}

wrong_type <- function(name, value, wanted) {
  fail(
    sprintf("%s is of class %s and length %.0f", name, class(value)[1], length(value)),
    paste("give", wanted)
  )
}

# The library's messages, as R words them.
worded <- function(text) {
  text <- gsub(" is (-?nan|missing \\(NaN\\))", " is NA", text)
  text <- gsub("not a (finite )?number at", "NA or not a \\1number at", text)
  gsub("if(condition, value, 0)", "ifelse(condition, value, 0)", text, fixed = TRUE)
}

# For work that is done again, whose warnings have been given.
quietly <- function(work) suppressWarnings(work, classes = "salvage_warning")
