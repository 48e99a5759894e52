repo:
  namespace: yeenest
  api: v2.0
