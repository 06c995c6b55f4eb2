# Run with: foureyes test examples/conditional-purchase-order.test.yaml
tests:
  - name: bob could not countersign his own goods
    step: create_order
    user: bob
    decision: deny
    reason: cannot-complete
    constraints: [creator-signs, two-signatures]

  - name: one path is still open to bob
    mode: some-path
    step: create_order
    user: bob
    decision: allow

  - name: bob may order goods of low value
    excluded_steps: [sign_grn]
    step: create_order
    user: bob
    decision: allow

  - name: no branch can strand an order of alice's
    history: [create_order: alice]
    mode: guaranteed
    staffable: true

  - name: the long branch needs bob
    unavailable_users: [bob]
    staffable: false
