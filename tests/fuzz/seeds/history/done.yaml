- {step: create_order, user: alice}
- step: approve_order
  user: "cn=carol,dc=example"
