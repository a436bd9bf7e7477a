library(testthat)
library(salvage)

test_check("salvage")
