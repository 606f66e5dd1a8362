# Makes days.csv and cells.csv and, in mixed.json, what R gets from the tables here, each beside its call.
# Run `Rscript make_mixed.R` here, after make.R. The tests read its output and do not need R.
suppressPackageStartupMessages(library(lmerTest))
options(contrasts = c("contr.sum", "contr.poly"))
set.seed(2)

load_table <- function(name) assign(name, read.csv(paste0(name, ".csv"), stringsAsFactors = TRUE), globalenv())
made <- function(name, table) {
  write.csv(table, paste0(name, ".csv"), row.names = FALSE, quote = FALSE)
  load_table(name)
}
own <- function(...) { cell <- interaction(..., drop = TRUE); rnorm(nlevels(cell))[cell] }

# Two groups; everyone has good and bad days, slopes and trials of their own. Visits and single trials are missing.
d <- expand.grid(trial = 1:4, visit = 1:3, id = sprintf("P%02d", 1:11))
d$g <- ifelse(as.integer(d$id) <= 5, "g1", "g2")
d$x <- round(1 + 0.2 * own(d$id) + 0.1 * own(d$id, d$visit) + 0.03 * rnorm(nrow(d)), 3)
d$y <- with(d, round(2 * own(id) + own(id, visit) + 0.7 * own(id, trial) + 0.8 * own(id) * (visit - 2) +
  0.5 * own(id) * (trial - 2.5) + 4 * visit * (g == "g2") + 3 * x + 0.6 * rnorm(nrow(d)), 4))
made("days", d[!(d$id %in% c("P02", "P09") & d$visit == 3) & !(seq_len(nrow(d)) %in% c(5, 50, 77)), ])
d <- expand.grid(n = 1:6, g = c("g1", "g2"), h = c("h1", "h2", "h3"))
made("cells", data.frame(id = sprintf("P%02d", seq_len(nrow(d))), d[-1],
  y = round(as.integer(d$h) * (d$g == "g2") * 1.2 + rnorm(nrow(d)), 4)))
for (name in c("groups", "repeated")) load_table(name)

lines <- character()
keep <- function(name, expression) {
  numbers <- as.matrix(suppressMessages(eval(substitute(expression), globalenv())))
  rows <- apply(numbers, 1, function(row) sprintf("[%s]", paste(sprintf("%.9g", row), collapse = ", ")))
  call <- gsub('"', "'", paste(trimws(deparse(substitute(expression), 500)), collapse = " "))
  lines <<- c(lines, sprintf('  "%s": {\n    "call": "%s",\n    "numbers": [%s]\n  }', name, call, paste(rows, collapse = ", ")))
}
tight <- lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-10))
f_tests <- function(fit) anova(fit, type = 3)[c("NumDF", "DenDF", "F value", "Pr(>F)")]
t_tests <- function(fit, rows) coef(summary(fit))[rows, c("Estimate", "df", "t value", "Pr(>|t|)"), drop = FALSE]
days$v <- factor(days$visit); days$t <- factor(days$trial)
visits <- aggregate(cbind(y, x) ~ id + g + v, days, mean)
holed <- repeated[-c(1, 10, 59, 100), ]

keep("two repeated", f_tests(lmer(y ~ v * t + (1 | id) + (1 | id:v) + (1 | id:t), days, control = tight)))
keep("three repeated, variances at zero", f_tests(lmer(y ~ a * b * c + (1 | id) + (1 | id:a) + (1 | id:b) + (1 | id:c) + (1 | id:a:b) + (1 | id:a:c) + (1 | id:b:c), holed, control = tight)))
keep("groups by visit", f_tests(lmer(y ~ g * v + (1 | id), visits, control = tight)))
keep("groups by visit, pairs", with(ls_means(lmer(y ~ g * v + (1 | id), visits, control = tight), "g:v", pairwise = TRUE)[c(1, 10, 15, 2, 4, 11, 7, 9, 14), ], cbind(-Estimate, df, p.adjust(`Pr(>|t|)`, "holm"))))
keep("covariate", f_tests(lmer(y ~ g * v + x + (1 | id), visits, control = tight))[-3, ])
keep("covariate's slope", t_tests(lmer(y ~ g * v + x + (1 | id), visits, control = tight), "x"))
keep("trends", t_tests(lmer(y ~ visit + trial + (1 | id) + (1 | id:v) + (1 | id:t) + (0 + I(visit - 2) | id) + (0 + I(trial - 2.5) | id), days, control = tight), 2:3))
keep("ancova", coef(summary(lm(y ~ as.numeric(g == "g2") + x, groups)))[2:3, c(1, 4)])
keep("tukey in an interaction", TukeyHSD(aov(y ~ g * h, cells))$`g:h`[c(1, 10, 15, 2, 4, 11, 7, 9, 14), ])

versions <- sapply(c("base", "lme4", "lmerTest"), function(p) sprintf('"%s": "%s"', p, packageVersion(p)))
writeLines(c("{", paste(c(sprintf('  "versions": {%s}', paste(versions, collapse = ", ")), lines), collapse = ",\n"), "}"), "mixed.json")
