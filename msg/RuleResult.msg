string rule     # SELECT1 to SELECT6
float64 length  # m, of the tour that this rule built alone
