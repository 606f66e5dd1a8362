"""What a study is: people, visits, trials, plan and results. No Qt."""
