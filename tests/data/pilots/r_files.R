# Writes the simulated pilots of this folder as R users save theirs. Run it here, with Rscript.
plain <- read.csv("plain.csv")
dated <- read.csv("start_and_end.csv", stringsAsFactors = TRUE)

labelled <- function(values, labels, ...) {
  structure(values, labels = labels, ..., class = c("haven_labelled", "vctrs_vctr", "double"))
}
tibble <- rbind(plain, transform(plain[2:3, ], score = c(NA, -9)))
tibble$network <- factor(sub("N", "M\u00e9nage ", tibble$network))
tibble$role <- ordered(tibble$role, c("member", "index"))
tibble$arm <- labelled(1 + (tibble$arm == "control"), c(Intervention = 1, Control = 2))
tibble$score <- labelled(tibble$score, c(Refused = -9), na_values = -9)
tibble$row <- seq_len(nrow(tibble))
tibble$notes <- as.list(tibble$row)
tibble$both <- cbind(tibble$row, tibble$row)
class(tibble) <- c("tbl_df", "tbl", "data.frame")
saveRDS(tibble, "tibble.rds", compress = "xz")

dated$start <- as.Date(dated$start)
dated$end <- as.POSIXct(as.character(dated$end), tz = "UTC")
dated$days <- as.Date(dated$end) - dated$start
dated$event <- dated$event == 1
helper <- function(x) x + 1
save(helper, plain, dated, letters, file = "workspace.RData", compress = "bzip2", version = 2)
saveRDS(letters, "letters.rds", compress = FALSE)
