# The purchase order with a branch: goods of low value need only one signature.
#
# Try asking whether bob may do create_order, with no history:
#   In the default mode he is denied. On the long branch he would have to sign for the goods, and
#   only he can countersign.
#   In MODE_SOME_PATH he is allowed, and also when sign_grn is among the excluded steps.
name: conditional-purchase-order
description: Order goods, receive them with one signature or two, and pay for them.

roles:
  manager: {inherits: [clerk]}

users:
  alice: {roles: [clerk]}
  bob: {roles: [manager]}
  carol: {roles: [manager]}

steps:
  create_order: {title: Create the purchase order, roles: [clerk]}
  approve_order: {title: Approve the purchase order, roles: [manager]}
  sign_grn: {title: Sign the goods received note, roles: [clerk]}
  countersign_grn: {title: Countersign the goods received note, users: [bob]}
  sign_small_grn: {title: Sign for goods of low value, roles: [clerk]}
  create_payment: {title: Create the payment, roles: [clerk]}
  approve_payment: {title: Approve the payment, roles: [manager]}

flow:
  sequence:
    - create_order
    - approve_order
    - parallel:
        - xor:
            - sequence: [sign_grn, countersign_grn]
            - sign_small_grn
        - create_payment
    - approve_payment

constraints:
  - id: no-self-approval
    description: Nobody approves their own order
    separate: [create_order, approve_order]
  - id: creator-signs
    description: Whoever creates an order of high value signs for its goods
    bind: [create_order, sign_grn]
  - id: two-signatures
    description: A second person countersigns for the goods
    separate: [sign_grn, countersign_grn]
  - id: creator-does-not-pay
    description: Nobody pays for their own order
    separate: [create_order, create_payment]
  - id: no-self-approved-payment
    description: Nobody approves their own payment
    separate: [create_payment, approve_payment]
