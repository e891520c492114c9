# Saves the colon data, and a few synthetic awkward values, in each format. Run it in this folder.
# It needs the package arrow, and LibreOffice for .xls and .ods.
library(haven)
library(openxlsx)

colon <- read.csv("../../../../resources/data/colon.csv")
write_sas(colon, "colon.sas7bdat")
write_xpt(colon, "colon.xpt", version = 5)

coded <- colon
coded$rx <- labelled(match(colon$rx, c("Obs", "Lev", "Lev+5FU")), c(Obs = 1L, Lev = 2L, "Lev+5FU" = 3L))
coded$status <- labelled(colon$status + 1L, c(Alive = 1L, Dead = 2L))
coded$age <- labelled(colon$age, c("the youngest" = 18L))
grades <- c(well = 1, moderate = 2, poor = 3)
coded$differ <- labelled(ifelse(is.na(colon$differ), tagged_na("a"), colon$differ), grades)
write_dta(coded, "colon.dta")
coded$differ <- labelled_spss(ifelse(is.na(colon$differ), 9, colon$differ), c(grades, unknown = 9), na_values = 9)
write_sav(coded, "colon.sav")
write_sav(coded, "colon.zsav", compress = "zsav")

book <- createWorkbook()
for (name in c("Read me", "Empty", "Patients")) addWorksheet(book, name)
writeData(book, "Read me", "The data are on the last sheet.")
writeData(book, "Patients", "Adjuvant therapy for colon cancer")
writeData(book, "Patients", transform(colon, status = status == 1), startRow = 3, startCol = 2)
saveWorkbook(book, "colon.xlsx", overwrite = TRUE)

write_sav(data.frame(
  time = c(1.521, 2.125, 999, 3.001),
  site = labelled_spss(c("z", "k", "?", "z"), c("Z\u00fcrich" = "z"), na_values = "?"),
  stage = labelled_spss(c(1, 2, 3, 95), c(Early = 1, early = 2, "N/A" = 3), na_range = c(90, 99))
), "awkward.sav")

dates <- data.frame(from = as.Date(c("2024-01-31", "1999-01-01")), last = as.Date(c("2024-03-01", "2000-01-01")), dead = 1)
write_sav(dates, "dates.sav")
write_dta(dates, "dates.dta")
write_xpt(dates, "dates.xpt", version = 5)
write.xlsx(dates, "dates.xlsx")

write_sas(data.frame(sex = structure(c(1, 2, 2), format.sas = "SEX")), "formatted.sas7bdat")

typed <- data.frame(region = c("NA", "EU", "", "Total"), site = c("1.1", "1.10", "1.1", "2"), time = c(1, 2, 4, 7))
write_xpt(typed, "codes.xpt", version = 5)
write_dta(data.frame(arm = c("Contr\u00f4le", "B")), "stata-13.dta", version = 13)

packed <- gzfile("colon.csv.gz")
write.csv(colon, packed, row.names = FALSE)
saveRDS(transform(colon, rx = factor(rx)), "colon.rds", compress = "bzip2")
patients <- colon
other <- data.frame(a = 1)
helper <- compiler::cmpfun(function(x) for (i in x) print(i + 1))
model <- lm(time ~ 1, colon[1:3, ])
save(helper, model, other, patients, file = "colon.RData", compress = "xz")

classes <- data.frame(
  id = 1:3, text = c("NA", NA, iconv("\u00e9", "UTF-8", "latin1")), stage = factor(c("low", "high", NA), c("low", "high")),
  dose = factor(c(20, 5, 20)), dead = c(TRUE, NA, FALSE), day = as.Date("2024-01-31") + 0:2,
  moment = as.POSIXct("2024-01-31 12:30", tz = "Europe/Berlin"))
classes$whole_day <- structure(19753:19755, class = c("IDate", "Date"))
classes$deferred <- as.character(c(7L, 8L, 9L))
classes$sequence <- as.numeric(1:3)
classes$sorted <- sort(c(3, 1, 2))
classes$sex <- labelled_spss(c(2, 1, 9), c(Male = 1, Female = 2), na_values = 9)
classes$matrix <- matrix(1:6, 3)
classes$list <- list(1, "a", NULL)
saveRDS(classes, "classes.rds", compress = FALSE)

# Columns that are read back through the package arrow keep its own forms.
parquet <- tempfile()
arrow::write_parquet(data.frame(whole = c(1L, NA, 3L), number = c(0.5, 2, NA), text = c("a", NA, "\u00e9"),
                                stage = factor(c("low", "high", NA), c("low", "high"))), parquet)
saveRDS(as.data.frame(arrow::read_parquet(parquet)), "arrow.rds", compress = FALSE)

# As R writes it on a Russian Windows: the header names CP1251 in place of UTF-8.
texts <- rep(rawToChar(as.raw(c(0xC4, 0xE0))), 2)
Encoding(texts) <- c("unknown", "latin1")
bytes <- serialize(data.frame(text = texts), NULL)
writeBin(c(bytes[1:17], as.raw(6), charToRaw("CP1251"), bytes[-seq_len(18 + as.integer(bytes[18]))]), "cp1251.rds")
# locked.xlsx was saved from LibreOffice with a password.

book <- createWorkbook()
addWorksheet(book, "Cells")
# The long texts fill more than one record of an .xls file.
cells <- data.frame(site = c("A", NA, "B"), from = as.Date("2024-01-31") + 0:2, number = c(-3, -0.07, 1e-9), same = 1, again = 1,
                    note = paste0(strrep(c("\u0416", "x", "\u00e9"), 5000), "  end"))
writeData(book, 1, cells)
mergeCells(book, 1, cols = 1, rows = 2:3)
writeData(book, 1, t(c("formula", "formula_text")), startCol = 7, colNames = FALSE)
writeFormula(book, 1, c("C2*2", "1/0", "C2<0"), startCol = 7, startRow = 2)
writeFormula(book, 1, c("A2&\"!\"", "B3+1", "\"\""), startCol = 8, startRow = 2)
addStyle(book, 1, createStyle(numFmt = "d-mmm-yy"), rows = 3, cols = 8)
writeComment(book, 1, col = 1, row = 4, comment = createComment("Not a value"))
source <- file.path(tempdir(), "cells.xlsx")
saveWorkbook(book, source)
for (format in c("xls", "ods")) system2("soffice", c("--headless --convert-to", format, "colon.xlsx", source), env = "LD_LIBRARY_PATH=")
