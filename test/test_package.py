def test_generated_messages_cross_real_dds(ros):
    from done_cpta_ros.msg import Order
    from support.ros import wait_until

    heard = ros.listen(Order, "orders")
    ros.publisher(Order, "orders").publish(Order(id="A1"))
    assert wait_until(lambda: heard)[0].id == "A1"
