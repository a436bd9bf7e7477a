# Numbers, names and columns, as the library takes them.

is_string <- function(x) is.character(x) && length(x) == 1 && !is.na(x)

# Date and factor have numbers inside, but say that they are not numeric.
is_numbers <- function(x) (is.numeric(x) || is.logical(x)) && !inherits(x, "integer64")

without_nulls <- function(x) x[!vapply(x, is.null, logical(1))]

as_whole <- function(name, x) {
  if (!is.numeric(x) || length(x) != 1 || !isTRUE(x >= 1 && x < 2^31 && x == round(x))) {
    fail(paste(name, "is", deparse(x)[1]), "give a whole number from 1")
  }
  as.double(x)
}

as_toggle <- function(name, x) {
  if (!isTRUE(x) && !isFALSE(x)) fail(paste(name, "is", deparse(x)[1]), "give TRUE or FALSE")
  isTRUE(x)
}

# The library reads and checks it. As text it can be beyond 2^53.
as_count <- function(name, x) {
  if (is.null(x) || is_string(x)) return(x)
  if (!is.numeric(x) || length(x) != 1) wrong_type(name, x, "a whole number")
  sprintf(if (isTRUE(x == round(x))) "%.0f" else "%s", as.double(x))
}

as_numbers <- function(name, x) {
  if (is.null(x)) return(NULL)
  if (!is_numbers(x)) wrong_type(name, x, "numbers")
  if (NCOL(x) != 1 || length(dim(x)) > 2) {
    fail(
      sprintf("%s has the dimensions %s", name, paste(dim(x), collapse = " x ")),
      "give one value for each row, and each column under its own name"
    )
  }
  as.double(x)
}

as_names <- function(name, x) {
  if (is.null(x)) return(NULL)
  if (!is.character(x) || anyNA(x)) wrong_type(name, x, 'names, as in c("ar", "cv")')
  trimws(unlist(strsplit(x, ",", fixed = TRUE)))
}

as_path <- function(name, x) {
  if (is.null(x)) return(NULL)
  if (!is_string(x)) wrong_type(name, x, "a path")
  path.expand(x)
}

# From text, a number, a vector or a matrix.
as_formula_text <- function(name, x) {
  if (is.null(x) || is_string(x)) return(x)
  if (!is_numbers(x) || anyNA(x)) wrong_type(name, x, "a formula in a string, or numbers but no NA")
  parts <- if (is.matrix(x)) apply(x, 1, as_list_text) else sprintf("%.17g", as.double(x))
  if (length(x) == 1 && !is.matrix(x)) tolower(parts) else bracketed(parts)
}

as_list_text <- function(x) bracketed(sprintf("%.17g", as.double(x)))

bracketed <- function(parts) tolower(paste0("[", paste(parts, collapse = ", "), "]"))

is_named <- function(x) length(x) == 0 || (!is.null(names(x)) && all(nzchar(names(x))))

as_definitions <- function(let) {
  if (!is_named(let)) fail("let= has an entry with no name", 'write list(t = "a + b*dose")')
  vapply(without_nulls(as.list(let)), as_formula_text, "", name = "let=")
}

# A column is converted only if the library asks for it.
as_table <- function(columns, prefix = "", has_lone_numbers = FALSE) {
  list(
    names = as.character(names(columns)),
    column = function(k) as_numbers(paste0(prefix, names(columns)[k]), columns[[k]]),
    is_lone_number = as.integer(has_lone_numbers & lengths(columns) == 1)
  )
}
